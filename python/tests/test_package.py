import inspect
import re
import subprocess
import sys
from importlib import metadata

from conftest import NOETHER, ROOT

import noether_lab as nl


def python(*arguments, cwd=None):
    command = [sys.executable, "-X", "utf8", "-W", "error", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def test_the_first_example_finds_the_pendulum():
    printed = python(ROOT / "examples/recording_to_law.py")
    assert all(part in printed for part in ("cos(theta)", "good: ", "Friction takes"))


def test_the_second_example_shows_what_the_symmetry_keeps():
    medians = re.findall(r"median (\S+),", python(ROOT / "examples/symmetry_over_seeds.py"))
    symmetric, plain = map(float, medians)
    assert symmetric < 1e-6
    assert plain > 1e-3


def test_the_manuals_code_runs(tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.DOTALL)
    assert "good: " in python("-c", "\n".join(blocks), cwd=tmp_path)


def test_numpy_is_all_that_it_needs_and_one_wheel_serves_every_python():
    assert [own for own in metadata.requires("noether-lab") if "extra" not in own] == ["numpy>=1.23"]
    assert "Tag: cp310-abi3-" in metadata.distribution("noether-lab").read_text("WHEEL")
    loaded = python("-c", "import sys, noether_lab; print(*sys.modules)").split()
    assert not {"pandas", "sympy", "scipy"} & set(loaded)


def test_the_stubs_are_true_and_all_that_is_public_has_a_docstring(tmp_path):
    assert "Success" in python("-m", "mypy.stubtest", "noether_lab._core", cwd=tmp_path)
    public = [getattr(nl, name) for name in nl.__all__ if name != "__version__"]
    methods = [own for one in public for name, own in vars(one).items() if inspect.isfunction(own) and name[0] != "_"]
    assert all(own.__doc__ for own in public + methods)


def test_the_command_has_the_packages_version_and_its_exit_codes():
    assert python("-m", "noether_lab", "--version") == f"noether {nl.__version__}\n"
    for arguments, cause in ((["fit", "absent.csv"], "absent.csv"), (["sing"], "Usage: noether")):
        done = subprocess.run([NOETHER, *arguments], capture_output=True, text=True, check=False)
        assert (done.returncode, cause in done.stderr) == (2, True)
