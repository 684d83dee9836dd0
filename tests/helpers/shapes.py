"""The relation of two regions by shapely's named predicates, which qcprop does not use."""


def rcc8_of(a, b):
    if a.disjoint(b):
        return "dc"
    if a.touches(b):
        return "ec"
    if a.equals(b):
        return "eq"
    if b.covers(a):
        return "ntpp" if b.contains_properly(a) else "tpp"
    if a.covers(b):
        return "ntppi" if a.contains_properly(b) else "tppi"
    return "po"
