% The constraint/3 atoms on one ordered pair form a disjunction. An absent
% element has no true/3 atoms, so a constraint needs both its elements.

#defined element/1.
#defined constraint/3.
#defined identity/1.
#defined _qc_grounded/2.

:- constraint(X,_,Y), not true(X,R,Y) : constraint(X,A,Y), _qc_spelling(A,R).
