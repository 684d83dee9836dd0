% Rules cannot raise an error. Adding 0 to a text makes clingo print that text
% as an undefined operation, and the program is left without an answer.

_qc_fault("unknown relation in constraint/3",A) :- constraint(_,A,_), not _qc_spelling(A,_).
:- _qc_fault(_,_).
:- _qc_fault(_,A), 0 = ("qcprop: unknown relation in constraint/3",A) + 0.
