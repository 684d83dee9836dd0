% surgery.lp for clingo-dl.
{ in(O,R) : equipped(R,O) } = 1 :- operation(O,_,_).
{ during(O,S) : works(P,S) } = 1 :- operation(O,_,P).
&diff{ 0 - s(O) } <= -A :- during(O,S), shift(S,A,_).
&diff{ s(O) - 0 } <= L :- during(O,S), shift(S,_,B), operation(O,D,_), L = B-D.
rivals(O,Q) :- in(O,R), in(Q,R), O < Q.
rivals(O,Q) :- operation(O,_,P), operation(Q,_,P), O < Q.
{ first(O,Q); first(Q,O) } = 1 :- rivals(O,Q).
&diff{ s(O) - s(Q) } <= -D :- first(O,Q), operation(O,D,_).
#show.
