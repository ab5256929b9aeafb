"""Builds the Cython kernels, with threads and run-time vector dispatch where the compiler has them."""

import tempfile
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, LinkError

KERNELS = Path("codecay/kernels")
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
                    [str(path)], folder, include_dirs=[str(KERNELS)], extra_postargs=flags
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


setup(
    cmdclass={"build_ext": ProbingBuild},
    ext_modules=cythonize(
        [
            Extension(
                f"codecay.kernels.{source.stem}",
                [str(source)],
                include_dirs=[str(KERNELS)],
                depends=[str(header) for header in KERNELS.glob("*.h")],
            )
            for source in sorted(KERNELS.glob("*.pyx"))
        ],
        build_dir="build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": False,
            "wraparound": False,
            "initializedcheck": False,
            "cdivision": True,
        },
    ),
)
