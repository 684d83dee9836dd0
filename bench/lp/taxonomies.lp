% Align several taxonomies of the same plants. In each, a taxon is a proper part of its parent,
% siblings are disjoint, and a specimen is a part of one of the taxa that its label may mean.
% Experts make claims about taxa. The claims that fail should weigh as little as possible.
element(T) :- parent(T,_).
element(T) :- parent(_,T).
&require(T,P){ pp } :- parent(T,P).
&require(T,U){ dr } :- parent(T,P), parent(U,P), T < U.
element(S) :- label(S,_,_).
{ filed(S,T) : label(S,X,T) } = 1 :- label(S,X,_).
&require(S,T){ pp; eq } :- filed(S,T).
means(same,eq). means(within,(pp; eq)). means(crosses,po). means(excludes,dr).
:~ claim(T,K,U,W), not &holds(T,U){ R : means(K,R) }. [W,T,K,U]
#show.
