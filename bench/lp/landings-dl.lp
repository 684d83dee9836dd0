% landings.lp for clingo-dl.
&diff{ 0 - t(P) } <= -A :- plane(P,_,A,_).
&diff{ t(P) - 0 } <= B :- plane(P,_,_,B).
{ on(P,R) : runway(R) } = 1 :- plane(P,_,_,_).
same(P,Q) :- on(P,R), on(Q,R), P < Q.
{ first(P,Q); first(Q,P) } = 1 :- same(P,Q).
&diff{ t(P) - t(Q) } <= -G :- first(P,Q), plane(P,V,_,_), plane(Q,W,_,_), wake(V,W,G).
#show.
