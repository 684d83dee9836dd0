% clashes.lp for clingo-dl.
#const n = 14.
task(1..n).
&diff{ 0 - s(X) } <= 0 :- task(X).
&diff{ s(X) - 0 } <= L :- task(X), L = n*(n+1)/2 - 1 - X.
done(X,Y) :- task(X), task(Y), X != Y, &diff{ s(X) - s(Y) } <= -X.
clash(X,Y) :- task(X), task(Y), X < Y, not done(X,Y), not done(Y,X).
#show.
