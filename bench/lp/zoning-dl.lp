% zoning.lp in plain rules, since differences cannot describe regions. Each relation of RCC8 is a
% combination of connected (c), overlaps (o), part (p) and interior part (i).
area(A) :- suits(A,_).
{ c(A,B); o(A,B) } :- area(A), area(B), A < B.
{ p(A,B); i(A,B) } :- area(A), area(B), A != B.
c(B,A) :- c(A,B), A < B.
o(B,A) :- o(A,B), A < B.
:- o(A,B), not c(A,B).
:- p(A,B), not o(A,B).
:- i(A,B), not p(A,B).
:- i(A,B), p(B,A).
% These allow exactly the triangles of the composition table, and are far fewer than its rules.
:- p(A,B), c(A,C), B != C, not c(B,C).
:- p(A,B), o(A,C), B != C, not o(B,C).
:- i(A,B), c(A,C), B != C, not o(B,C).
:- p(A,B), p(B,C), A != C, not p(A,C).
:- i(A,B), p(B,C), A != C, not i(A,C).
:- p(A,B), i(B,C), A != C, not i(A,C).

fits(A,B) :- surveyed(A,dc,B), not c(A,B).
fits(A,B) :- surveyed(A,ec,B), c(A,B), not o(A,B).
fits(A,B) :- surveyed(A,po,B), o(A,B), not p(A,B), not p(B,A).
fits(A,B) :- surveyed(A,eq,B), p(A,B), p(B,A).
fits(A,B) :- surveyed(A,tpp,B), p(A,B), not p(B,A), not i(A,B).
fits(A,B) :- surveyed(A,tppi,B), p(B,A), not p(A,B), not i(B,A).
fits(A,B) :- surveyed(A,ntpp,B), i(A,B).
fits(A,B) :- surveyed(A,ntppi,B), i(B,A).
:- surveyed(A,_,B), not fits(A,B).

{ use(A,U) : suits(A,U) } = 1 :- area(A).
:- use(A,U), use(B,U), A < B, o(A,B).
:- use(A,U), use(B,V), disturbs(U,V), c(A,B).
green(A) :- use(A,housing), use(B,park), c(A,B), not p(A,B), not p(B,A).
:- use(A,housing), not green(A).
#show.
