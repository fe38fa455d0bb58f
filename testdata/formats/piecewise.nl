g3 1 1 0	# problem unknown
 7 3 1 0 3 	# vars, constraints, objectives, ranges, eqns
 0 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 0 1 0 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 16 2 	# nonzeros in Jacobian, obj. gradient
 0 0	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
S0 5 sosno
2 -1
3 -1
4 -1
5 -1
6 -1
S0 5 ref
2 1
3 2
4 3
5 4
6 5
C0
n0
C1
n0
C2
n0
O0 0
o2
n0.125
o5
o0
v0
n-2.25
n2
x0
r
4 0
4 0
4 1
b
0 0 4
3
2 0
2 0
2 0
2 0
2 0
k6
1
2
4
7
10
13
J0 5
0 1
3 -1
4 -2
5 -3
6 -4
J1 6
1 1
2 -3
3 -2
4 1
5 -2
6 0.5
J2 5
2 1
3 1
4 1
5 1
6 1
G0 2
0 0
1 1
