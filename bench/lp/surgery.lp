% Each operation needs a room that is equipped for it, and falls in one shift of its surgeon.
element(O) :- operation(O,_,_).
element(S) :- shift(S,_,_).
&time{ duration(O) } = D :- operation(O,D,_).
&time{ start(S) } = A :- shift(S,A,_).
&time{ end(S) } = B :- shift(S,_,B).
{ in(O,R) : equipped(R,O) } = 1 :- operation(O,_,_).
staffed(O) :- operation(O,_,P), works(P,S), &holds(O,S){ s; d; f; eq }.
:- operation(O,_,_), not staffed(O).
rivals(O,Q) :- in(O,R), in(Q,R), O < Q.
rivals(O,Q) :- operation(O,_,P), operation(Q,_,P), O < Q.
:- rivals(O,Q), not &holds(O,Q){ b; m; mi; bi }.
#show.
