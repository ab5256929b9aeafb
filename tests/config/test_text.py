import pytest

from codecay import InputError
from codecay.config.text import read_text

TEXT = "masse: 1 # é\nm: 2\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_newlines(tmp_path, encoding, newline):
    path = tmp_path / "mon modèle.yaml"
    path.write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert read_text(path, 1000) == TEXT


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \n", "empty"),
        (b"a: 1\nb: \x00\x01 and more text", "line 2"),
        ("a: 1".encode("utf-16")[:-1], "cut short"),
        (b"#" * 2049, "limit of 2 kB"),
        (None, "No such file"),
    ],
)
def test_refusals(tmp_path, content, cause):
    path = tmp_path / "input"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(InputError, match=f"input.*{cause}"):
        read_text(path, 2048)
