"""Uses an installed copy as a user would. Run it with that copy's Python, in an empty folder."""

import json
import subprocess
import sys
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

import alicura_xl


def command(*arguments: str) -> bytes:
    return subprocess.check_output([Path(sys.executable).with_name("alicura-xl"), *arguments])


assert Path(alicura_xl.__file__).is_relative_to(sys.prefix)
assert not find_spec("udfs") and not find_spec("workbook")
command("new", "paper.xlsx")
answer = json.loads(command("solve", "paper.xlsx", "--json"))
assert abs(answer["linear"]["benefit"] - 160_346_912.0396) < 1e-3
shipped = alicura_xl.Case.load(str(files("alicura_xl.workbook") / "paper.xlsx"))
assert len(shipped.solve().table("VI")) == 24

# A river calls parts of HiGHS that one lake does not. Worked by hand: the lake's 12 hm³ earn 1 MWh
# each there and 3 at the weir, which passes only 10 a month. So 10 go at 20 $/MWh and 2 at 10.
months = [f"{year}-{month:02}" for year in range(2027, 2031) for month in range(1, 13)][:38]
river = {
    "Settings": [["Setting", "Value"], ["Start month", "2030-01"], ["Months", 2]],
    "Plants": [
        ["Plant", "Flows into", "Initial volume", "Maximum turbined volume", "Efficiency"],
        ["Lake", "Weir", 12, 60, None],
        ["Weir", None, None, 10, 3],
    ],
    "I Prices": [["Month", "Price"], ["2030-01", 10], ["2030-02", 20]],
    "III Volumes": [["Month", "Lake"], *([month, 0] for month in months)],
    "IV Curve": [
        ["Plant", "Level", "Volume", "Efficiency"],
        *(["Lake", *row] for row in ([100, 0, 1], [105, 50, 1], [110, 100, 2])),
    ],
}
alicura_xl.Case(river).save("river.xlsx")
answer = json.loads(command("solve", "river.xlsx", "--json"))
assert abs(answer["nonlinear"]["benefit"] - 880) < 1e-3
assert abs(answer["plants"]["Lake"]["nonlinear"]["water_value"][0] - 40) < 1e-3
study = json.loads(command("scenarios", "river.xlsx", "--json"))
assert abs(study["benefit"]["mean"] - 880) < 1e-3
assert abs(study["rule_benefit"]["mean"] - 880) < 1e-3

command("addin", "build", "-o", "alicura_xl.xlam")
assert Path("alicura_xl.xlam").stat().st_size
print(
    "The installed copy solves the paper's case and a river, runs a study, and builds the add-in."
)
