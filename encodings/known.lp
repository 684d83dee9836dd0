% CTSA2 (Baryannis et al. 2018): the pairs X < Y whose disjunction, in either
% direction, has one relation. They get that relation and no choice.
_qc_given(X,R,Y) :- constraint(X,A,Y), _qc_spelling(A,R), not _qc_grounded(X,Y).
_qc_several(X,Y) :- _qc_given(X,R,Y), _qc_given(X,S,Y), R < S, not _qc_grounded(X,Y).
_qc_only(X,R,Y) :- _qc_given(X,R,Y), not _qc_several(X,Y), not _qc_grounded(X,Y).
_qc_known(X,R,Y) :- _qc_only(X,R,Y), X < Y, not _qc_grounded(X,Y).
_qc_known(X,S,Y) :- _qc_only(Y,R,X), X < Y, _qc_converse(R,S), not _qc_grounded(X,Y).
