import gc
import re
import subprocess
import sys
import zipfile
from ast import literal_eval
from importlib import resources
from pathlib import Path
from xml.etree import ElementTree

import pytest
import pyvbaanalysis
from pyopenvba import check_file

from alicura_xl.excel.descriptions import FUNCTIONS
from alicura_xl.excel.labels import COPY_LABELS, COPY_TIPS, LABELS, TIPS
from alicura_xl.excel.setup.build import RIBBON_PART, addin_bytes
from alicura_xl.excel.setup.modules import phrases, vba_modules
from alicura_xl.read.importing.edits import KINDS
from alicura_xl.template.examples import EXAMPLES
from tests.excel.desk import PYTHON
from tests.excel.emulator import ENGLISH, SPANISH_OF_ARGENTINA

pytestmark = pytest.mark.slow

MODULES = vba_modules(PYTHON)

# In a process of its own, since olevba configures logging and trips deprecation warnings.
OLEVBA = """
import sys
from oletools.olevba import VBA_Parser
print({name: code for _, _, name, code in VBA_Parser(sys.argv[1]).extract_macros()})
"""


@pytest.fixture
def without_collector():
    """The analyser makes so many objects that collecting them triples its time."""
    gc.disable()
    yield
    gc.enable()


def controls(addin_file):
    with zipfile.ZipFile(addin_file) as package:
        return [node.attrib for node in ElementTree.fromstring(package.read(RIBBON_PART)).iter()]


def test_the_package_is_sound_and_the_same_every_time(addin_file):
    assert check_file(addin_file).ok
    assert addin_bytes(PYTHON) == addin_file.read_bytes()
    with zipfile.ZipFile(addin_file) as package:
        targets = [r.get("Target") for r in ElementTree.fromstring(package.read("_rels/.rels"))]
        assert RIBBON_PART in targets and set(targets) < set(package.namelist())


def test_an_independent_reader_gets_the_vba_back(addin_file):
    found = literal_eval(
        subprocess.check_output([sys.executable, "-c", OLEVBA, addin_file], text=True)
    )
    assert set(found) == {*MODULES, "Sheet1.cls"}
    for name, source in MODULES.items():
        assert found[name].endswith(source), name


def test_mraptor_does_not_call_it_suspicious(addin_file):
    done = subprocess.run(
        [sys.executable, "-m", "oletools.mraptor", addin_file], capture_output=True
    )
    assert done.returncode == 2 and b"Macro OK" in done.stdout


def test_static_analysis_finds_nothing(addin_file, without_collector):
    found = pyvbaanalysis.analyze_workbook(addin_file)
    assert len(found) > len(MODULES)
    assert [(name, d.message) for name, diagnostics in found.items() for d in diagnostics] == []


@pytest.mark.parametrize("mac", [0, 1], ids=["32-bit Windows", "Mac"])
def test_nor_in_the_branches_for_other_systems(addin_file, mac, without_collector):
    constants = {**pyvbaanalysis.DEFAULT_COMPILER_CONSTANTS, "Win64": 0, "Mac": mac}
    found = pyvbaanalysis.analyze_workbook(
        addin_file,
        only=[name.partition(".")[0] for name, source in MODULES.items() if "#If" in source],
        conditional_compilation=pyvbaanalysis.ConditionalCompilationEnvironment(constants),
    )
    messages = [d.message.partition(".")[0] for each in found.values() for d in each]
    # The analyser knows Excel for Windows, which lacks this one function.
    assert messages == ["Variable not defined: 'AppleScriptTask'"] * 2 * mac


def test_the_vba_is_within_the_compilers_limits():
    for name, source in MODULES.items():
        assert source.isascii() and "Option Explicit" in source, name
        assert max(map(len, source.split("\r\n"))) < 1023 and not re.search("[^\r]\n", source), name


def test_every_phrase_that_vba_asks_for_exists():
    asked = re.findall(r'(?:Phrase|TextOf)\("([a-z0-9 ]+[a-z0-9])"', "".join(MODULES.values()))
    assert len(asked) > 20 and set(asked) <= set(phrases("en", PYTHON))


def test_the_dll_is_declared_as_xlwings_declares_it():
    theirs = (resources.files("xlwings") / "xlwings_custom_addin.bas").read_text("ascii")

    def declarations(source):
        found = re.findall(r'PtrSafe Function XLPyDLLActivateAuto Lib "(.*?)" \((.*?)\)', source)
        return {(dll, *re.findall(r"(By\w+) \w+ As (\w+)", given)) for dll, given in found}

    assert len(declarations(theirs)) == 2
    assert declarations(MODULES["AlicuraServer.bas"]) == declarations(theirs)


def test_the_ribbon_has_a_macro_behind_every_callback(addin_file, emulated):
    nodes = controls(addin_file)
    ids = [node["id"] for node in nodes if "id" in node]
    assert len(set(ids)) == len(ids)
    assert {node["id"] for node in nodes if "getLabel" in node} == {*LABELS, *COPY_LABELS}
    assert {node["id"] for node in nodes if "getSupertip" in node} == {*TIPS, *COPY_TIPS}
    examples = {f"new_{name.replace('-', '_')}" for name in EXAMPLES}
    assert examples | {f"import_{k}" for k in KINDS} < set(ids)
    for node in nodes:
        for callback, arguments in (
            ("onLoad", 1),
            ("onAction", 1),
            ("getLabel", 2),
            ("getSupertip", 2),
        ):
            if callback in node:
                is_copy = node.get("id") in COPY_LABELS
                assert node[callback].startswith("AlicuraCopy") == is_copy
                macro, _ = emulated.emulator.vba.find_procedure(node[callback])
                assert (macro.scope, len(macro.params)) == ("public", arguments)


@pytest.mark.parametrize("mac", [False, True])
@pytest.mark.parametrize(
    ("code", "language"),
    [(ENGLISH, "en"), (SPANISH_OF_ARGENTINA, "es"), (3082, "es"), (1046, "en")],
)
def test_the_ribbon_follows_excels_language(emulate, mac, code, language):
    excel = emulate(mac=mac, language=code).emulator
    for macro, texts in (
        ("AlicuraLabel", LABELS),
        ("AlicuraTip", TIPS),
        ("AlicuraCopyLabel", COPY_LABELS),
        ("AlicuraCopyTip", COPY_TIPS),
    ):
        for control, text in texts.items():
            assert excel.callback(macro, control) == text.render(language)


@pytest.mark.parametrize(("code", "language"), [(ENGLISH, "en"), (SPANISH_OF_ARGENTINA, "es")])
def test_the_wizard_gets_its_descriptions_with_the_first_workbook(emulate, code, language):
    desk = emulate(language=code)
    excel = desk.emulator
    assert not excel.described
    excel.vba.run("ThisWorkbook.host_WorkbookActivate", [desk.open().api._inner.target])
    for name, (description, arguments) in FUNCTIONS.items():
        helps = [text.render(language) for text in arguments.values()]
        assert excel.described[name] == ("Alicurá", description.render(language), helps)
        declared = excel.vba.find_procedure(name)[0].params
        assert [f"[{p.name}]" if p.optional else p.name for p in declared] == list(arguments)


def test_the_manual_has_every_button_and_function():
    docs = Path(__file__).parents[3] / "docs"
    buttons = (docs / "excel.md").read_text("utf-8")
    for button in (*TIPS, *COPY_TIPS):
        label = (LABELS | COPY_LABELS)[button]
        assert f"| {label.en} | {label.es} |" in buttons
    functions = (docs / "cell-functions.md").read_text("utf-8")
    for name, (_, arguments) in FUNCTIONS.items():
        ranges = "[prices], [inflows], [curve], [settings], [limits], [bands], [tailwater]"
        assert f"`{name}({', '.join(arguments).replace(ranges, '[ranges]')})`" in functions
