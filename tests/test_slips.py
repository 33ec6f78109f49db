"""Slips that would otherwise give a plausible wrong answer, and answers that must survive being saved."""

import json
import shutil
import subprocess

import pandas as pd
import pytest
from conftest import ROOT

import sigdb

PLANT = ROOT / "data" / "examples" / "plant.xml"
IN_HOURS = """<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><or><basic-event name="a"/><basic-event name="b"/></or></define-gate>
<define-parameter name="rate" unit="hours-1"><float value="0.5"/></define-parameter>
<define-basic-event name="a"><exponential><parameter name="rate"/><system-mission-time/></exponential>
</define-basic-event><define-basic-event name="b"><exponential><parameter name="rate"/><system-mission-time/>
</exponential></define-basic-event></define-fault-tree></opsa-mef>"""


@pytest.fixture
def saved(tmp_path):
    def save(text, name="rates.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


def test_questions_of_structure_say_that_they_ignore_failure_data(run):
    assert "ignores the failure data" in run("compare", PLANT, "bridge").err
    assert "ignores the failure data" in run("bounds", PLANT).err


def test_show_gives_the_sets_in_the_names_that_other_commands_use(run):
    assert run("show", "bridge", "--format", "json").json["given_min_cuts"] == [[1, 2], [4, 5], [1, 3, 5], [2, 3, 4]]
    assert "{valve},{pump,spare}" in run("show", "(pump | spare) & valve").out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("query --dominates 103 --dominates 150", "--dominates is given 2 times"),
        ("query --n 5 --basis 5 --basis 6", "--basis is given 2 times"),
        ("query --self-dual --not-self-dual", "give one"),
        ("best 1 2 --at 1 --at 2", "--at is given 2 times"),
        ("life bridge --at 8,760", "one number or several"),
        ("life bridge --at 100 120", "--at 100 --at 120"),
        ("life bridge hi-fi --importance --quantile 0.5", "one at a time"),
        ("life bridge --plot-until 3", "--plot"),
        ("life bridge --plot a.svg --plot-panels survival", "no panel 'survival'"),
        ("life bridge --rates rates.csv", "--components"),
        ("life a&b --rates a=1,a=2", "twice"),
        ("life a&b --rates a=1,c=2", "b, c"),
        ("signature bridge 103", "one system at a time"),
        ("pairs --n 3 --but-not signature", "--iid"),
    ],
)
def test_options(refused, words, cause):
    assert cause in refused(*words.split())


def test_a_switch_is_not_text(db):
    with pytest.raises(sigdb.InputError, match="True or False"):
        db.query(self_dual="False")


def test_system_refuses_options_that_it_would_ignore_or_misread():
    with pytest.raises(TypeError, match="faling"):
        sigdb.system("s -- 1 -- t", faling="links")
    with pytest.raises(sigdb.InputError, match="True or False"):
        sigdb.system("s -- 1 -- t", directed="no")


def test_values_by_position_or_by_name(run):
    assert "went to bypass, pump" in run("life", "pump & bypass", "--rates", "1,2").err
    named = run(
        "life", "pump & bypass", "--dist", "pump=weibull(shape=2,scale=1), bypass=exponential(rate=2)", "-f", "json"
    )
    assert ([entry["distribution"][:4] for entry in named.json["components"]], named.err) == (["expo", "weib"], "")
    assert "every rate is 1" in run("life", "pump & bypass").err


def test_units_of_time(run, refused, saved):
    tree = saved(IN_HOURS, "tree.xml")
    outcome = run("life", tree, "--components", saved("component,MTBF (h)\na,2\n"))
    assert "time in hours" in outcome.out
    assert "mttf      1\n" in outcome.out
    assert "no value for b" in outcome.err
    for table in ("component,rate (1/yr)\na,1\n", "component,rate,unit\na,1,1/h\nb,1,per year\n"):
        assert "mix units" in refused("life", tree, "--components", saved(table))
    assert "time in years" in run("life", tree, "--components", saved("component,rate (1/yr)\na,1\nb,1\n")).out
    assert "2,000 or 2000" in refused("life", tree, "--components", saved("component;mtbf\na;2.000\n"))
    assert "'FIT'" in refused("life", tree, "--components", saved("component,rate,unit\na,1,FIT\n"))
    assert run("life", tree, "--components", saved("component,rate,unit\na,1,A\nb,1,Unit 2\n")).code == 0


def test_output_never_replaces_an_input(refused, saved):
    rates, gates = saved("component,rate\na,1\nb,1\n"), saved('gate,operator,inputs\nG,OR,"a,b"\n', "gates.csv")
    for path in (rates, gates):
        before = path.read_text()
        assert "would be lost" in refused("life", f"{gates}#top=G", "--components", rates, "--output", path)
        assert path.read_text() == before


def test_a_misspelt_gate(refused, saved):
    gates = saved('gate,operator,inputs\nTOP,AND,"pump, TrianB"\nTrainB,OR,"x, y"\n')
    assert "TrianB is meant to be TrainB" in refused("show", gates)


def test_counterexamples(db):
    assert len(db.pairs(n="1-5", level="laws", but_not="hr")) == 3742 - 3323
    found = db.pairs(n="1-5", level="laws", iid=True, but_not="signature")
    assert len(found) == 3756 - 3742
    assert ["L5.16", "L5.30"] in found[["worse", "better"]].values.tolist()


def test_importance_is_what_csv_holds_when_it_was_asked(run):
    lines = run("life", "series-2", "parallel-2", "--importance", "--at", 1, "--format", "csv").out.splitlines()
    assert (lines[0], len(lines)) == ("system,component,t,birnbaum,barlow_proschan", 5)


@pytest.mark.filterwarnings("ignore::sigdb.SigdbWarning")
def test_every_dataframe_can_be_saved(db, tmp_path):
    reports = [db.signature("bridge"), db.meet(16, 30), db.compare(16, 30), db.bounds("series-2"), db.life(1, at=1)]
    frames = [db.best("a&b", 83), db.show("bridge"), db.show(PLANT), db.show("mixed:1/2,1/2"), sigdb.laws(3)]
    for frame in (*frames, *(report.to_pandas() for report in reports)):
        frame.to_parquet(tmp_path / "frame.parquet")
        assert len(pd.read_parquet(tmp_path / "frame.parquet")) == len(json.loads(frame.to_json(orient="records")))
    assert json.loads(reports[2].to_json())["precedence_exact"] == "19/35"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_and_fits_the_page(run, tmp_path):
    questions = ["query --n 5 --limit 150", "compare 16 30", "signature bridge", "show {50%_a,b}", "best 83 147"]
    body = "\n\n".join(run(*words.split(), "--format", "latex").out for words in questions)
    (tmp_path / "a.tex").write_text(
        f"\\documentclass{{article}}\\parindent0pt\\begin{{document}}\n{body}\\end{{document}}"
    )
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "a.tex"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0
    assert "Overfull \\hbox" not in done.stdout


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("tree.xml", IN_HOURS.replace("hours-1", "fit"), "rate is in FIT"),
        ("tree.xml", IN_HOURS.replace("0.5", "1e-200"), "1e-200"),
        ("links.csv", "source,target,rate\ns,t,1e-200\n", "1e-200"),
        ("links.csv", "source,target,link\ns,a,0.9\na,t,0.8\n", "look like probabilities"),
        ("gates.csv", 'gate,operator,inputs\nG,AND,"a,b,NOT c"\n', "NOT c"),
        ("gates.csv", 'gate,operator,inputs\nG,AND,"a,TRUE"\n', "TRUE"),
        ("gates.csv", 'gate,operator,k,inputs\nG,AND,2,"a,b,c"\n', "its k is 2"),
    ],
)
def test_files_that_do_not_mean_what_they_would_be_read_as(refused, saved, name, text, cause):
    assert cause in refused("life", saved(text, name))


def test_columns_that_are_easily_missed(run, saved):
    links = saved("source,target,bidirectional\ns,a,no\nt,a,no\ns,t,yes\n")
    assert len(sigdb.system(links).min_paths) == 1
    assert "read as an input" in run("show", saved('gate,operator,inputs,\nG,OR,"a,b",checked twice\n')).err


def test_observed_lives_say_that_they_ignore_links(run):
    assert "all its links work" in run("life", "bridge", "--links", 0.5, "--lifetimes", "1,2,3,4,5").err


def test_a_row_stands_for_the_system_that_it_describes(db, saved):
    assert db.system(db.realize("2/3,1/3,0")).signature == db.system("mixed:2/3,1/3,0").signature
    links = str(saved("from,to,rate\ns,a,1\na,t,1\n"))
    with pytest.warns(sigdb.SigdbWarning, match="read again"):
        db.system(db.best(links, terminals="s,a").iloc[0])
    row = db.best(links, failing="both", rates=1).iloc[0]
    assert db.system(row, failing="both").n == 3
    with pytest.raises(sigdb.InputError, match="the row is of 3 components"):
        db.system(row)


def test_sql_decimals_become_the_nearest_floats(db):
    assert db.sql("select 0.3 a, 0.0000001 b, sum(n) c from systems where n < 3").values.tolist() == [[0.3, 1e-7, 5]]


def test_sql_values_that_arrow_has_no_type_for(run):
    largest = str(2**128 - 1)
    query = f"select '101'::bit a, {largest}::uhugeint a, union_value(x := 1) b, interval 1 day c, 7 d"
    assert list(run("sql", query, "--format", "json").json[0].values()) == ["101", largest, "1", "1 day", 7]


def test_bounds_take_iid_components_from_the_file(run, saved):
    outcome = run("bounds", saved(IN_HOURS, "tree.xml"), "--format", "json")
    assert (outcome.json["mean"], outcome.json["lower"], outcome.err) == (2, 1, "")
