"""A user's program, written against release 0.1.0. It prints what must never change."""

import json

import numpy as np

import smcc_core as smcc

ALGORITHMS = """atg ast iterated_greedy greedy threshold_greedy random_greedy fast_random_greedy anm
ene_nguyen blits guided_random_greedy exact""".split()  # noqa: SIM905


class Parabola(smcc.Objective):
    def value(self, indices):
        return float(np.sqrt(indices + 1).sum() * (self.n - len(indices)))


def answers():
    graph = smcc.load_graph("karate")
    cut, X = smcc.MaxCut(graph), np.random.default_rng(0).integers(9, size=(30, 6))
    problems = {
        "cut": (cut, 12, {"exclude": [1]}),
        "revenue": (smcc.Revenue(graph, seed=1), 3, {}),
        "sum": (cut + 0.5 * smcc.Revenue(graph).with_costs(1), 3, {"include": [4]}),
        "summary": (smcc.Summary(X, metric="rbf"), 3, {}),
        "graph cut": (smcc.GraphCut(X, penalty=1, metric="rbf"), 3, {}),
        "log det": (smcc.LogDet(X @ X.T), 2, {}),
        "function": (
            smcc.SetFunction(lambda S: len(set("".join(S))), ["ab", "bcd", "de", "f"]),
            4,
            {},
        ),
        "subclass": (Parabola(9), 6, {}),
    }
    for name, (f, k, fixed) in problems.items():
        for algorithm in ALGORITHMS:
            modes = ["guaranteed", "paper"] if algorithm in ("atg", "ast") else ["paper"]
            more = {"samples": 2} if algorithm in ("blits", "ene_nguyen") else {}
            for mode in modes + ["fast"] * (algorithm in ("ast", "anm")):
                r = smcc.maximize(f, k, algorithm, mode=mode, eps=0.3, seed=7, **fixed, **more)
                yield f"{name}, {algorithm}, {mode}", sorted(r.selected)
    r = smcc.maximize(cut, 5, polish=True, bound=True)
    yield "default", [r.value, r.upper_bound >= r.value, smcc.upper_bound(cut, 5) >= r.value]
    yield "sweep", smcc.sweep(cut, ["greedy", "ast:paper"], [2, 9])["value"].tolist()


if __name__ == "__main__":
    print("\n".join(json.dumps(answer) for answer in answers()))
