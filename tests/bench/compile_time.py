"""Times the compilation of users' programs: compile_time.py [compiler]."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BASELINE = "#include <complex>\n#include <boost/yap/yap.hpp>\nint main() {}\n"


def headline():
    program = (ROOT / "README.md").read_text().split("```cpp\n")[1]
    return program[: program.index("\n\n  constexpr")] + "\n}\n"  # up to shallow water


def fifty_terms():
    """Five equations of ten terms, with cross-diffusion, functions and gradients."""
    names = "abcde"
    equations = []
    for i, p in enumerate(names):
        q, r = names[(i + 1) % 5], names[(i + 2) % 5]
        equations.append(
            f"ddt({p}) = 0.1*lap({p}) + 0.01*lap({q}) + {p} - pow<3>({p}) + 0.5*{p}*{q}"
            f" - {q}*{r}/(1 + {p}*{p}) + x*sin(t)*{r} + 0.2*exp(-{q}) - tanh({p} - {r})"
            f" + 0.1*dot(grad({p}), grad({q}))"
        )
    unknowns = "".join(f"constexpr spin::Unknown<{i}> {p};" for i, p in enumerate(names))
    return f"""#include <spin/spin.hpp>
int main() {{
  using namespace spin::symbols;
  {unknowns}
  const auto f = sample(spin::Grid(32), x);
  solve(spin::System{{{", ".join(equations)}}}, {{f, f, f, f, f}}, {{.t_end = 1, .dt = 0.01}});
}}
"""


def compile_once(compiler, folder, code):
    """Returns the seconds and the peak megabytes."""
    (folder / "main.cpp").write_text(code)
    start = time.monotonic()
    process = subprocess.Popen(
        [compiler, "-std=c++20", "-O3", "-DNDEBUG", f"-I{ROOT / 'include'}", "-c", "main.cpp"],
        cwd=folder,
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit("the program does not compile")
    return time.monotonic() - start, usage.ru_maxrss / 1000


def main(compiler):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rounds = [
            [compile_once(compiler, folder, code)[0] for code in (BASELINE, headline())]
            for _ in range(5)
        ]
        base, ours = map(statistics.median, zip(*rounds))
        print(f"<complex> and Boost.YAP alone: {base:.2f} s")
        print(f"the README's first equation: {ours:.2f} s, {ours / base:.2f} times that")
        seconds, megabytes = compile_once(compiler, folder, fifty_terms())
        print(f"a system of 50 terms: {seconds:.1f} s, {megabytes:.0f} MB")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "g++")
