"""The commands, each with its group and the examples that its help shows."""

_ASK, _ANALYSE, _BEYOND, _KEEP = (
    "Ask the catalogue",
    "Analyse any system",
    "Beyond six components",
    "Keep the catalogue",
)

COMMANDS = {
    "query": (
        _ASK,
        [
            "sigdb query --dominates 103",
            "sigdb query --dominates bridge --relation hr --iid --n 1-6 --count",
            "sigdb query --n 4 --self-dual --format latex",
        ],
    ),
    "show": (_ASK, ["sigdb show bridge", 'sigdb show "pump & (valve_a | valve_b)" --basis 5']),
    "pairs": (
        _ASK,
        ["sigdb pairs --relation lr --n 5 --output pairs.csv", "sigdb pairs --n 1-4 --level laws --covers"],
    ),
    "lattice": (_ASK, ["sigdb lattice --n 1-5 --output laws.pdf", "sigdb lattice --around 103 --relation hr"]),
    "meet": (_ASK, ["sigdb meet 16 30"]),
    "join": (_ASK, ["sigdb join 16 30"]),
    "sql": (
        _ASK,
        ['sigdb sql "select n, count(*) from systems group by n order by n"', 'sigdb sql "describe systems"'],
    ),
    "serve": (_ASK, ["sigdb serve --port 8000"]),
    "compare": (_ANALYSE, ["sigdb compare 16 30", "sigdb compare 2-out-of-3 series-2 --links 0.9,0.8,0.7 --links 1"]),
    "best": (
        _ANALYSE,
        [
            "sigdb best 83 147",
            "sigdb best bridge hi-fi --rates 0.5 --rates 0.16 --at 1",
            "sigdb best --series-parallel --max-mttf 1 --at 0.1 --limit 5",
        ],
    ),
    "life": (
        _ANALYSE,
        [
            "sigdb life bridge --rates 0.5,0.3,0.4,0.1,0.3 --at 1 --importance",
            'sigdb life 103 --dist "weibull(shape=2,scale=1)" --copula "clayton(theta=2)" --at 0.5',
            "sigdb life bridge hi-fi --plot lives.pdf",
        ],
    ),
    "bounds": (_ANALYSE, ["sigdb bounds 2-out-of-3 --mean 1 --gini 0.5"]),
    "signature": (
        _ANALYSE,
        ['sigdb signature "s -- 1:2 -- 3 -- t"', "sigdb signature consecutive-2-out-of-30:F --cuts 5"],
    ),
    "realize": (_BEYOND, ["sigdb realize 0,1/5,1/2,3/10,0"]),
    "laws": (_BEYOND, ["sigdb laws 7 --output laws.csv"]),
    "census": (_BEYOND, ["sigdb census 5"]),
    "build": (_KEEP, ["sigdb build --max-n 5 --db small.duckdb"]),
    "verify": (_KEEP, ["sigdb verify"]),
    "export": (_KEEP, ["sigdb export parquet"]),
}
