% late-jobs.lp for clingo-dl.
&diff{ 0 - s(J,1) } <= -R :- release(J,R).
&diff{ s(J,I) - s(J,I+1) } <= -D :- op(J,I,_,D), op(J,I+1,_,_).
{ first(J,I,K,L) } :- op(J,I,M,_), op(K,L,M,_), J < K.
first(K,L,J,I) :- op(J,I,M,_), op(K,L,M,_), J < K, not first(J,I,K,L).
&diff{ s(J,I) - s(K,L) } <= -D :- first(J,I,K,L), op(J,I,_,D).
{ on_time(J) } :- late(J,_).
&diff{ s(J,I) - 0 } <= D-P :- on_time(J), due(J,I,D), op(J,I,_,P).
:~ late(J,W), not on_time(J). [W,J,late]
{ exact(J) } :- early(J,_), on_time(J).
&diff{ 0 - s(J,I) } <= P-D :- exact(J), due(J,I,D), op(J,I,_,P).
:~ early(J,W), not exact(J). [W,J,inexact]
#defined early/2.
#show.
