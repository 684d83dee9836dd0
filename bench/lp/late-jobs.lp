% The jobs of lateness.lp, but each that ends after its due date has one price, however late it is.
element(op(J,I)) :- op(J,I,_,_).
&require{ duration(op(J,I)) } = D :- op(J,I,_,D).
&require{ start(op(J,1)) } >= R :- release(J,R).
&require(op(J,I),op(J,I+1)){ b; m } :- op(J,I,_,_), op(J,I+1,_,_).
&require(op(J,I),op(K,L)){ b; m; mi; bi } :- op(J,I,M,_), op(K,L,M,_), J < K.
:~ due(J,I,D), late(J,W), &holds{ end(op(J,I)) } > D. [W,J,late]
:~ due(J,I,D), early(J,W), &holds{ end(op(J,I)) } != D. [W,J,inexact]
#defined early/2.
#show.
