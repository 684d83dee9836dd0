"""Any calculus in the files of other tools."""

import json
from itertools import product


def as_files(calculus, write):
    """The calculus in each format. Returns the paths."""
    names, identity = calculus.relations, calculus.identity
    cells = {(r, s): " ".join(calculus.compose([r], [s])) for r, s in product(names, repeat=2)}
    converses = {r: " ".join(calculus.converse([r])) for r in names}
    write("c.comp", "# cells\n" + "".join(f"{r} : {s} :: ( {t} )\n" for (r, s), t in cells.items()))
    write("c.conv", "".join(f"{r} :: ( {s} )\n" for r, s in converses.items()))
    spec = "comp_table_file c.comp\nconverse_file c.conv\n"
    if identity is not None:
        spec += f"identity {identity}\n"
    lisp = f"""#| a #| nested |# comment |# (def-calculus "c (1)" :arity :binary ; more
        :qualifier #'(lambda (p) (cond ((eq p #\\)) 'x))) :identity-relation {identity or "nil"}
        :base-relations ({" ".join(names).upper()})
        :converse-operation ({" ".join(f"({r} ({s}))" for r, s in converses.items())})
        :composition-operation ({" ".join(f"({r} {s} ({t}))" for (r, s), t in cells.items())}))"""
    flags = ("Reflexive", "Symmetric", "Transitive")
    algebra = {
        "Relations": {
            r: {"Converse": converses[r].split(), **dict.fromkeys(flags, r == identity)}
            for r in names
        },
        "TransTable": {r: {s: cells[r, s].replace(" ", "|") for s in names} for r in names},
    }
    return [write("c.spec", spec), write("c.lisp", lisp), write("c.json", json.dumps(algebra))]
