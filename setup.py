"""Builds the Cython kernels, with threads and run-time vector dispatch where the compiler has them."""

import tempfile
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, LinkError

PACKAGE = Path("codecay")
HEADERS = PACKAGE / "numerics"
BUILD = Path("build/cython")
SHARED = "codecay.numerics._shared"  # Cython's own support code, compiled once and not for each kernel
OPENMP = "#include <omp.h>\nint main(void) { return omp_get_max_threads() < 1; }\n"
CLONES = (
    '#define CODECAY_CLONES\n#include "simd.h"\n'
    "VECTORISED int zero(void) { return 0; }\nint main(void) { return zero(); }\n"
)


class ProbingBuild(build_ext):
    def accepts(self, source: str, flags: list[str]) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "probe.c")
            path.write_text(source)
            try:
                objects = self.compiler.compile(
                    [str(path)], folder, include_dirs=[str(HEADERS)], extra_postargs=flags
                )
                self.compiler.link_executable(objects, "probe", folder, extra_postargs=flags)
            except (CompileError, LinkError):
                return False
        return True

    def build_extensions(self) -> None:
        openmp = ["-fopenmp"] if self.accepts(OPENMP, ["-fopenmp"]) else []
        clones = ["-DCODECAY_CLONES"] if self.accepts(CLONES, []) else []
        for extension in self.extensions:
            extension.extra_compile_args += ["-O3", "-g0", "-fno-math-errno", "-fno-trapping-math"]
            extension.extra_compile_args += openmp + clones
            extension.extra_link_args += openmp
        self.parallel = True
        super().build_extensions()


BUILD.mkdir(parents=True, exist_ok=True)
setup(
    cmdclass={"build_ext": ProbingBuild},
    ext_modules=cythonize(
        [
            Extension(
                ".".join(source.with_suffix("").parts),
                [str(source)],
                include_dirs=[str(HEADERS)],
                depends=[str(header) for header in HEADERS.glob("*.h")],
            )
            for source in sorted(PACKAGE.rglob("*.pyx"))
        ]
        + [Extension(SHARED, [str(BUILD / "_shared.c")])],
        shared_utility_qualified_name=SHARED,
        build_dir=str(BUILD),
        compiler_directives={
            "language_level": 3,
            "auto_pickle": False,
            "binding": False,
            "boundscheck": False,
            "wraparound": False,
            "initializedcheck": False,
            "cdivision": True,
        },
    ),
)
