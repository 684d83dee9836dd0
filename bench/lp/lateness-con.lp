% lateness.lp for clingcon. No best schedule needs more time than the horizon.
&dom{ 0..H } = s(J,I) :- op(J,I,_,_), horizon(H).
&sum{ s(J,1) } >= R :- release(J,R).
&sum{ s(J,I+1); -s(J,I) } >= D :- op(J,I,_,D), op(J,I+1,_,_).
{ first(J,I,K,L) } :- op(J,I,M,_), op(K,L,M,_), J < K.
first(K,L,J,I) :- op(J,I,M,_), op(K,L,M,_), J < K, not first(J,I,K,L).
&sum{ s(K,L); -s(J,I) } >= D :- first(J,I,K,L), op(J,I,_,D).
&dom{ 0..H } = after(J) :- late(J,_), horizon(H).
&sum{ after(J); -s(J,I) } >= P-D :- late(J,_), due(J,I,D), op(J,I,_,P).
&dom{ 0..H } = before(J) :- early(J,_), horizon(H).
&sum{ before(J); s(J,I) } >= D-P :- early(J,_), due(J,I,D), op(J,I,_,P).
&minimize{ W*after(J) : late(J,W); W*before(J) : early(J,W) }.
#defined early/2.
#show.
