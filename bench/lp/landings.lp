% Each plane lands at a point of time in its window. On one runway, the wake of a plane keeps the
% next ones at a distance that depends on both weights.
element(P) :- plane(P,_,_,_).
&time{ at(P) } >= A :- plane(P,_,A,_).
&time{ at(P) } <= B :- plane(P,_,_,B).
{ on(P,R) : runway(R) } = 1 :- plane(P,_,_,_).
same(P,Q) :- on(P,R), on(Q,R), P != Q.
&require(P,Q){ lt; gt } :- same(P,Q), P < Q.
&time{ at(Q) - at(P) } >= G :-
    same(P,Q), &holds(P,Q){ lt }, plane(P,V,_,_), plane(Q,W,_,_), wake(V,W,G).
#show.
