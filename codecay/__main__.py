"""The program's entry. It loads nothing until it can answer Ctrl-C with a message."""

import signal
import sys


def main() -> None:
    pressed = False

    def interrupt(*_: object) -> None:
        nonlocal pressed
        pressed = True
        raise KeyboardInterrupt

    try:
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:  # a background job ignores it
            signal.signal(signal.SIGINT, interrupt)
        from codecay import cli

        cli.main()
    except (KeyboardInterrupt, Exception):
        if not pressed:  # a library that is loading may turn it into any other error
            raise
        sys.exit("Error: Interrupted. Earlier results are whole.")
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the work is over


if __name__ == "__main__":
    main()
