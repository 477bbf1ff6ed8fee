"""A user's program, written against what release 1.1.0 added to release 1.0.0.

`python program.py PART` works in the current folder, which must be a copy of this one, and prints
what it found as JSON. It leaves out what a later release may change. All its data are made up.
"""

import inspect
import json
import pickle
import re
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
from scipy import stats

import stressrel

# The program for release 1.0.0 is frozen too, so its helpers stay as they are.
first = SimpleNamespace(**runpy.run_path(Path(__file__).parent / "../release-1.0.0/program.py"))
attributes, as_attributes, command = first.attributes, first.as_attributes, first.command
columns, files, keys, names = first.columns, first.files, first.keys, first.names
rows, text_of = first.rows, first.text_of

FIGURE_NAMES = "study parameters stress_scheme strength_scheme estimand method prior measure"
SENTENCES = {"warnings", "notes", "unavailable", "left_out"}
MISSED = 3  # the exit status for a target that is not met

STRESS = [2.1, 2.8, 3.4, 3.7, 4.0, 4.4, 4.9, 5.2, 6.0, 6.9]
STRENGTH = [3.1, 4.4, 5.3, 6.1, 6.8, 7.5, 7.9, 8.3, 8.8, 9.6]

# A sample in each new layout, with / between its lines.
LAYOUTS = {
    "signs": "time/<3/4.5/>5/6+/7",
    "intervals": "lower,upper/,3/2,4/4.5,4.5/5,",
    "left and right": "left,right/,3/2,4/4.5,4.5/5,",
    "inspections": "last inspection,time,status,count/0,2,1,3/2,4,1,5/4,4,0,2",
    "qualifier": "qualifier,value/<,3/=,4.5/>,5/=,7",
    "entry": "entry,time,status/1,4,1/,5,1/2,6,0",
    "life table": "time,failed,censored/2,3,0/4,2,1/6,4,2",
    "deaths": "time,deaths,withdrawn/2,3,0/4,0,1/6,4,2",
    "suspensions": "failure time,suspension time/3,5/4.5,6/7,",
    "ranks": "value,rank/3,1/5,2/4,1/7,2",
    "words": "id,cycles,mode/a1,3,crack/a2,4.5,runout/a3,7,crack",
    "states": "number in state,state F or S,time/2,F,3/1,S,5/3,F,7",
}
# Likewise, with what the options must settle.
SETTLED = {
    "censored codes": ("time,code/3,a/4.5,b/5,c/7,", {"status": "code"}, "c,NA"),
    "roles": (
        "a,b,c,d/1,2,3,2/0.5,4,6,1",
        {"entry": "a", "lower": "b", "upper": "c", "repeats": "d"},
        None,
    ),
    "failures": ("time,n,removed/3,2,1/5,1,4", {"failures": "n"}, None),
}


def without_sentences(content):
    return content | names(content.keys() & SENTENCES)


def fit(*data, **keywords):
    return without_sentences(stressrel.fit(*data, **keywords).to_dict())


def result_of(line, status=0):
    return without_sentences(json.loads(command(f"{line} --format json", status)))


def as_read(result):
    """The fields of `to_dict()`, read as attributes."""
    return as_attributes(result, without_sentences(result.to_dict()))


def figures(result):
    def name(figure):
        return "/".join(attributes(figure, FIGURE_NAMES).values())

    return {name(f): list(attributes(f, first.FIGURE_NUMBERS).values()) for f in result.figures}


def write(name, lines):
    Path(name).write_text(lines.replace("/", "\n") + "\n", encoding="utf-8")
    return name


def write_samples():
    write("strengths.csv", "/".join(map(str, ["strength", *STRENGTH])))
    write("loads.csv", "/".join(map(str, ["stress", *STRESS])))
    groups = {"A": STRESS, "B": STRENGTH, "C": STRENGTH[::2]}
    lines = [f"{label},{time},x" for label, times in groups.items() for time in times]
    write("groups.csv", "/".join(["sample,time,code", *lines, "B,9.9,y"]))


def records(sample):
    """As text, which keeps None and -inf apart."""
    arrays = attributes(sample, "time failed censored line lower entry rank")
    lists = {name: str(each if each is None else each.tolist()) for name, each in arrays.items()}
    return lists | {"label": sample.label}


def interface():
    public = {name: getattr(stressrel, name) for name in stressrel.__all__}
    functions = {name: each for name, each in public.items() if inspect.isfunction(each)}
    commands = [*first.COMMANDS, "calc"]
    flags = {c: re.findall(r"^  (?:-\w, )?(--[\w-]+)", command(f"{c} -h"), re.M) for c in commands}
    return {
        "names": names(public),
        "keywords": {name: names(inspect.signature(f).parameters) for name, f in functions.items()},
        "flags": {name: names(each) for name, each in flags.items()},
        "examples": names(line.split()[0] for line in command("example").splitlines()),
        "schema": names(json.loads(command("schema"))["properties"]),
        "errors": [
            first.refused(stressrel.calc, "no_such_family(mean=1)", 2),
            first.refused(stressrel.define_family, "rising", sf="a*t", parameters={"a": "real"}),
            first.refused(stressrel.register_estimand, "no_such_scale"),
            command("calc --stress 1", status=2),
        ],
    }


def reading():
    write_samples()
    found = {}
    cases = {name: (lines, None, None) for name, lines in LAYOUTS.items()} | SETTLED
    for name, (lines, roles, censored) in cases.items():
        paths = "loads.csv", write("sample.csv", lines)
        found[name] = records(stressrel.read(*paths, columns=roles, censored=censored).strength)
    wide = write("wide.csv", "Temp80,Cens80,Temp100,Cens100/3,1,2,1/5,0,4,1/6,1,,")
    frame = pd.DataFrame({"stress": [1.5, 2.5, None], "strength": [2, 4.5, 6.2]})
    data = {
        "groups": stressrel.read(
            "groups.csv", stress="C", strength="B", columns={"ignore": "code"}
        ),
        "wide": stressrel.read(wide, stress="Temp100", columns={"status": ["Cens80", "Cens100"]}),
        "frame": stressrel.read(frame),
    }
    return found | {name: [records(d.stress), records(d.strength)] for name, d in data.items()}


def calcs():
    result = stressrel.calc(
        stats.gumbel_r(34, 3), "weibull(mean=66, cov=0.1)", loads=50, system=(2, 3), target=0.999
    )
    result.save_report("calc.html")
    result.save_plots("from python")
    strengths = [
        "weibull(scale=70, shape=9)",
        "lognormal(mean=66, sd=6, threshold=40)",
        "normal(mean=50, sd=6, min=42, max=70)",
        "exponential(mean=900)",
        "gamma(rate=0.5, shape=30)",
        "logistic(location=60, scale=3)",
        "loglogistic(mean=60, cov=0.1)",
        "inverse_weibull(scale=50, shape=9)",
        "generalized_exponential(shape=90, scale=12)",
        "lindley(rate=0.01)",
        "weibull3(scale=30, shape=3, threshold=35)",
        "lognormal3(meanlog=3, sdlog=0.3, threshold=35)",
        "scipy.weibull_min(c=3, scale=250)",
        45,
    ]
    line = "calc --stress 40 --strength 'normal(mean=50, sd=4)' --system 1/2 --loads 3"
    return {
        "result": as_read(result),
        "type": isinstance(result, stressrel.CalcResult),
        "plot": type(result.plot()).__name__,
        "report": "<html" in text_of("calc.html"),
        **{str(each): as_read(stressrel.calc("gumbel(mean=36, sd=4)", each)) for each in strengths},
        "missed": result_of(f"{line} --target 0.99999 --plots calc --report page.html", MISSED),
        "plots": [files("calc"), files("from python")],
        "csv": columns(command(f"{line} --format csv")),
        "formats": [bool(command(f"{line} --format {f}")) for f in ("text", "markdown", "latex")],
    }


def fits():
    methods = ["mle", "bayes_entropy", "lindley", "tierney_kadane", "boot_bca", "generalized_pivot"]
    result = stressrel.fit(
        STRESS,
        STRENGTH,
        family="weibull",
        target=0.5,
        methods=methods,
        prior={"stress.rate": (1, 20), "strength": (1, 200), "others": (3, 1)},
        loss={"entropy": 2},
        resamples=500,
    )
    result.save_report("fit.html", command="my program")
    result.save_plots("fit")
    known = {"known_stress": 2, "family": "weibull", "methods": ["mle", "logit"]}
    intervals = {
        "lower": [None, 3, 5, 6, 6.5, 8],
        "upper": [4, 5, 5, 7, 6.5, None],
        "entry": [None, 1, 1, None, 2, 2],
        "count": [1, 2, 1, 3, 1, 2],
    }
    ranked = {"time": STRENGTH[:6], "rank": [1, 1, 2, 1, 2, 2]}
    return {
        "result": as_read(result),
        "pickled": pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict(),
        "plot": type(result.plot("probability")).__name__,
        "report": "my program" in text_of("fit.html"),
        "plots": files("fit"),
        "notebook": isinstance(result._repr_html_(), str),
        "known stress": fit(
            STRENGTH, known_stress="gumbel(mean=2, sd=0.3)", family="normal", loads=5, target=0.5
        ),
        "known strength": fit(
            pd.DataFrame({"time": STRESS}),
            known_strength=stats.norm(9, 1),
            family="weibull",
            known={"shape": 3},
            methods=["mle", "umvue", "exact"],
        ),
        "intervals": fit(intervals, shape=3, **known),
        "censored data": fit(stats.CensoredData(STRENGTH[:7], right=[8, 8]), **known),
        "ranks": fit(ranked, shape=3, schemes={"strength": "ranked_set: 2, cycles: 3"}, **known),
        "common": fit(
            STRESS,
            {"time": STRENGTH, "failures": [1] * 9 + [2]},
            family="logistic",
            common=["scale"],
            methods=["mle", "logit", "bayes"],
            prior={"location": "normal(5, 10)"},
        ),
    }


def fit_commands():
    write_samples()
    write("survivors.csv", "time,status,count/9,0,12")
    groups = "fit groups.csv --stress A --strength B --column status=code --censored y"
    one = "fit strengths.csv --known-stress 2"
    quick = "--method mle --method logit"
    default = result_of(one)
    return {
        "pair": result_of(f"{groups} --family gumbel/weibull --target 0.99 {quick}", MISSED),
        "scipy": result_of(f"{one} --family scipy.fisk --known loc=0 --known c=4 {quick}"),
        "records": result_of(
            "fit loads.csv --known-strength 9 --loads 2 --family weibull --known stress.shape=2 "
            "--scheme 'upper_records: 10' --method mle --method bayes_entropy --loss entropy=2 "
            "--prior stress.rate=2,8"
        ),
        "no failures": result_of("fit survivors.csv --known-stress 6 --family weibull --shape 3"),
        "csv": columns(command(f"{groups} --family gumbel --common scale {quick} --format csv")),
        "no family": first.default_fit(default) | {"basis": keys(default["basis"])},
    }


def plans():
    write_samples()
    survivors = stressrel.plan(
        pilot=STRENGTH,
        known_stress=2,
        family="weibull",
        known={"shape": 4},
        target=0.9,
        survivors=5,
    )
    schemes = ["upper_records: 5", "ranked_set: 3, cycles: 3", "units: 12, inspections: [1, 2]"]
    simulated = stressrel.plan(
        family="weibull",
        parameters={"stress": {"scale": 1}, "strength": {"scale": 2}},
        common=[],
        known={"shape": 2},
        schemes=schemes,
        replications=100,
    )
    lines = [
        "--known-stress 6 --family weibull --known shape=3 --target 0.99 --survive 12 "
        "--reliability 0.999",
        "--known-stress 'gumbel(mean=6, sd=1)' --loads 3 --family weibull --known shape=3 "
        "--target 0.99 --survivors 20",
        "--known-strength 6 --family exponential --reliability 0.99 --target 0.9 --method matching",
        "--pilot groups.csv --stress A --strength B --column status=code --censored y "
        "--family weibull --known shape=3 --target 0.6",
        "--pilot loads.csv --pilot strengths.csv --family weibull --common shape --reliability 0.7 "
        "--scheme 'units: 10' --replications 100",
        "--family weibull --parameters 'shape: 2' --fit 'known: [shape]' --reliability 0.9 "
        "--length 0.2",
        "--reliability 0.97 --target 0.9",
    ]
    return {
        "survivors": as_read(survivors),
        "simulated": as_read(simulated),
        **{line: result_of(f"plan {line}") for line in lines},
    }


def studies():
    result = stressrel.run("study.yaml", jobs=1)
    return {"figures": figures(result), "tables": result.tables}


def only_fields():
    """The numbers of an average over models are not frozen, nor the samples of a solved truth."""
    averaged = {
        "distribution": "weibull",
        "known_stress": "gumbel(mean=36, sd=4)",
        "parameters": {"p": {"shape": 9, "reliability": [0.9, 0.99]}},
        "schemes": {"s": {"units": 8}},
        "methods": ["averaged", "averaged_median"],
        "replications": 2,
        "draws": 100,
    }
    result = stressrel.run(averaged, jobs=1)
    plan = stressrel.plan(
        known_stress=1,
        reliability=0.9,
        family="weibull",
        parameters={"shape": 3},
        method="averaged",
        schemes=["units: 6"],
        replications=100,
    )
    return {
        "averaged": names(figures(result)),
        "truths": [figure.truth for figure in result.figures],
        "plan": keys(plan.to_dict()) | {"method": plan.method},
    }


def samples():
    lines = [f"--cell {cell} --replication 17" for cell in (1, 2, 4, 6, 7, 8, 9)]
    return {line: columns(command(f"replicate study.yaml {line}")) for line in lines}


def saved_run():
    loaded = stressrel.load_run("saved")
    (table,) = stressrel.compare("saved", "printed.csv")
    (compared,) = json.loads(command("compare saved printed.csv --format json"))
    again = stressrel.run(loaded.spec, replications=5, jobs=1)
    before = {name: text_of(f"saved/{name}") for name in ("summary.csv", "replicates.csv")}
    command("run saved.yaml --study second --out saved --jobs 1")
    joined = stressrel.load_run("saved")
    after = {name: rows(text_of(f"saved/{name}")) for name in before}
    header = "table,parameters,stress_scheme,strength_scheme,method,prior,measure,value"
    write("wrong.csv", f"{header},replications/second,theta3,type2,type2,mle,,mse,0.05,1000")
    (checked,) = json.loads(command("compare saved wrong.csv --format json"))
    return {
        "loaded": figures(loaded),
        "result": attributes(loaded, "title tables spec"),
        "compare": attributes(table, "table verdict close rms largest")
        | {"z": {str(i): each.z for i, each in enumerate(table.differences)}}
        | {"estimands": [each.printed.estimand for each in table.differences]}
        | {"causes": as_attributes(table.causes, compared["causes"])},
        "compare command": compared,
        "checks": [each | {"fact": None} for each in checked["checks"]],
        "resolved spec": names(figures(again)),
        "joined": figures(joined),
        "tables": joined.tables,
        "files": files("saved"),
        "manifest": keys(json.loads(text_of("saved/manifest.json"))),
        "rows kept": [
            all(
                old.items() <= new.items()
                for old, new in zip(rows(text), after[name], strict=False)
            )
            for name, text in before.items()
        ],
        "rows": {name: [len(each), each[-1]] for name, each in after.items()},
    }


def python_plugin():
    write_samples()
    flag = "--plugin plugin.py"
    found = {
        "command": result_of(
            f"fit loads.csv strengths.csv {flag} --family smallest_extreme --method mle "
            "--method cvm --method ad --option cvm.variables=2 --option cvm.event=median "
            "--option cvm.given=true --option ad.event=0.5"
        ),
        "calc": result_of(
            f"calc {flag} --stress 'smallest_extreme(scale=1)' --strength 'bounded(event=3)'"
        ),
    }
    runpy.run_path("plugin.py")
    options = {"cvm": {"variables": 3}, "ad": {"event": 0, "variables": 1}}
    return found | {
        "python": fit(STRESS, STRENGTH, family="weibull", methods=["cvm", "ad"], options=options),
        "figures": figures(stressrel.run("plugin.yaml", jobs=1)),
    }


def yaml_plugin():
    write_samples()
    flag = "--plugin families.yaml"
    sides = ["smallest_extreme(scale=2, given=3)", "akash(a=1)", "shifted(lambda=1, start=0.2)"]
    sides += ["whole_line(centre=2)", "unit(a=3)", "special(a=1)", "circular(a=1)"]
    found = {
        "figures": figures(stressrel.run("families.yaml", jobs=1)),
        "fit": result_of(
            f"fit strengths.csv --known-stress 2 {flag} --family smallest_extreme --method mle"
        ),
    }
    return found | {side: as_read(stressrel.calc("exponential(mean=0.3)", side)) for side in sides}


PARTS = {
    "built_in": [
        *(interface, reading, calcs, fits, fit_commands, plans),
        *(studies, only_fields, samples, saved_run),
    ],
    "plugin": [python_plugin, yaml_plugin],
}


def findings(part):
    """Plain data, with None for NaN."""
    found = {function.__name__: function() for function in PARTS[part]}
    return json.loads(json.dumps(found), parse_constant=lambda _: None)


if __name__ == "__main__":
    print(json.dumps(findings(sys.argv[1])))
