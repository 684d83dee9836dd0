% One relation for each ordered pair. _qc_grounded/2 holds the pairs that an
% earlier step of multi-shot solving has dealt with.

{ true(X,R,Y) : relation(R) } = 1 :- element(X), element(Y), X != Y, not _qc_grounded(X,Y).

% The two directions agree.
:- true(X,R,Y), X < Y, not _qc_grounded(X,Y), not true(Y,S,X) : _qc_converse(R,S).
