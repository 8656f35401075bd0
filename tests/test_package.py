import ast
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
RANK = {"instances": 0, "exact": 1, "heuristics": 1, "hybrid": 2, "compare": 3, "cli": 4}


def source_files():
    files = [path for folder in RANK for path in (ROOT / folder).rglob("*") if path.is_file()]
    return [path.relative_to(ROOT) for path in files if "__pycache__" not in path.parts]


def imported_layers(file):
    for node in ast.walk(ast.parse((ROOT / file).read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level == len(file.parts):
            yield from [node.module.partition(".")[0]] if node.module else [alias.name for alias in node.names]
        elif isinstance(node, ast.Import | ast.ImportFrom):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else [node.module or ""]
            assert all(name.partition(".")[0] != "tightspan" for name in names), f"{file} must import relatively"


def test_imports_run_one_way_and_the_two_sides_never_meet():
    arcs = {
        (file.parts[0], layer) for file in source_files() if file.suffix == ".py" for layer in imported_layers(file)
    }
    assert ("exact", "instances") in arcs
    assert [(user, used) for user, used in arcs if used != user and RANK.get(used, -1) >= RANK[user]] == []


def test_the_wheel_holds_every_source_and_data_file_and_nothing_at_top_level(tmp_path):
    copy = tmp_path / "a-checkout"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "*.egg-info", "site"))
    command = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, copy]
    subprocess.run(command, check=True, capture_output=True, cwd=tmp_path)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        held = {name for name in wheel.namelist() if ".dist-info/" not in name}
    top = ["__init__.py", "__main__.py", "py.typed"]
    assert held == {f"tightspan/{name}" for name in [*top, *(file.as_posix() for file in source_files())]}
