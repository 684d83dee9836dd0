% pottery.lp for clingo-dl.
style(S) :- clay(S,_).
&diff{ s(S) - e(S) } <= -1 :- style(S).
&diff{ s(S) - e(T) } <= -1 :- buried(S,T).
&diff{ s(T) - e(S) } <= -1 :- buried(S,T).
&diff{ s(T) - s(S) } <= -1 :- imitates(S,T).
&diff{ s(S) - e(T) } <= -1 :- imitates(S,T).
&diff{ e(T) - e(S) } <= -1 :- imitates(S,T).
&diff{ e(S) - s(T) } <= 0 :- below(S,T).
{ made(W,S) : clay(S,W) } = 1 :- style(S).
same(S,T) :- made(W,S), made(W,T), S < T.
{ first(S,T); first(T,S) } = 1 :- same(S,T).
&diff{ e(S) - s(T) } <= 0 :- first(S,T).
#show.
