% Witnesses say how events lie in time, and contradict each other. We wish to believe them all.
element(E) :- event(E).
% Nobody takes part in two events at once.
:- attends(P,E), attends(P,F), E < F, &holds(E,F){ o; oi; s; si; d; di; f; fi; eq }.
doubted(W) :- says(W,E,before,F), not &holds(E,F){ b; m }.
doubted(W) :- says(W,E,during,F), not &holds(E,F){ d }.
doubted(W) :- says(W,E,until,F), not &holds(E,F){ m; o }.
doubted(W) :- says(W,E,apart,F), not &holds(E,F){ b; bi }.
:~ doubted(W), trust(W,T). [T,W]
#show.
