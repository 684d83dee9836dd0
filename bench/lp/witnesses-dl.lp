% witnesses.lp for clingo-dl.
&diff{ s(E) - e(E) } <= -1 :- event(E).
{ first(E,F); first(F,E) } = 1 :- attends(P,E), attends(P,F), E < F.
&diff{ e(E) - s(F) } <= 0 :- first(E,F).
{ doubted(W) } :- trust(W,_).
fact(E,K,F) :- says(W,E,K,F), not doubted(W).
&diff{ e(E) - s(F) } <= 0 :- fact(E,before,F).
&diff{ s(F) - s(E) } <= -1 :- fact(E,during,F).
&diff{ e(E) - e(F) } <= -1 :- fact(E,during,F).
&diff{ s(E) - s(F) } <= -1 :- fact(E,until,F).
&diff{ s(F) - e(E) } <= 0 :- fact(E,until,F).
&diff{ e(E) - e(F) } <= -1 :- fact(E,until,F).
{ earlier(E,F); earlier(F,E) } = 1 :- fact(E,apart,F).
&diff{ e(E) - s(F) } <= -1 :- earlier(E,F).
:~ doubted(W), trust(W,T). [T,W]
#show.
