% taxonomies.lp in plain rules, since differences cannot describe regions. It derives which region
% must be a part (p) of which, given the accepted claims, and checks that nothing denies it.
region(T) :- parent(T,_).
region(T) :- parent(_,T).
region(S) :- label(S,_,_).
{ filed(S,T) : label(S,X,T) } = 1 :- label(S,X,_).
{ accept(T,K,U) } :- claim(T,K,U,_).
in(T,P) :- parent(T,P).
in(S,T) :- filed(S,T).
in(T,U) :- accept(T,(same; within),U).
in(U,T) :- accept(T,same,U).
p(T,T) :- region(T).
p(T,V) :- p(T,U), in(U,V).
% Taxa that cross have a common part.
p(both(T,U),(T; U)) :- accept(T,crosses,U).
disjoint(T,U) :- parent(T,P), parent(U,P), T < U.
disjoint(T,U) :- accept(T,excludes,U).
:- disjoint(T,U), p(X,T), p(X,U).
:- parent(T,P), p(P,T).
:- accept(T,crosses,U), p(T,U).
:- accept(T,crosses,U), p(U,T).
:~ claim(T,K,U,W), not accept(T,K,U). [W,T,K,U]
#show.
