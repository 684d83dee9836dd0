% Find the periods in which styles of pottery were made, and a workshop for each. Styles that were
% found in one grave were made at the same time for a while. A style that imitates another began
% while that one was made, and outlived it. A style from a lower layer ended before the one from the
% upper layer began, or just then. The finds say at most one thing about a pair.
element(S) :- clay(S,_).
constraint(S,(eq; o; oi; s; si; d; di; f; fi),T) :- buried(S,T).
constraint(S,oi,T) :- imitates(S,T).
constraint(S,(b; m),T) :- below(S,T).
% A workshop that has the right clay made the style, and it made one style at a time.
{ made(W,S) : clay(S,W) } = 1 :- element(S).
apart(S,T) :- true(S,(b; m; mi; bi),T), S < T.
:- made(W,S), made(W,T), S < T, not apart(S,T).
#show.
