% registers.lp for clingo-dl. Writes to one register can always be given different times.
&diff{ t(O) - t(P) } <= -1 :- next(O,P).
{ sees(R,W) : write(W,X,V) } = 1 :- read(R,X,V).
&diff{ t(W) - t(R) } <= -1 :- sees(R,W).
{ first(W,U); first(U,W) } = 1 :- write(W,X,_), write(U,X,_), W < U.
&diff{ t(W) - t(U) } <= -1 :- first(W,U).
overwritten(R,U) :- sees(R,W), first(W,U).
&diff{ t(R) - t(U) } <= -1 :- overwritten(R,U).
#show.
