\\ Prints values.txt: `gp -q -f values.gp > values.txt`.
\\ A line has its kind, p, two small integers, and elements of Fp[i]/(i^2 + 1) as their real and imaginary
\\ parts. No value depends on PARI's random generator.

parts(x) = my(v = (x + 0 * I2).pol); [polcoef(v, 0), polcoef(v, 1)];
line(kind, p, m, n, xs) = print(kind, " ", p, " ", m, " ", n, concat([Str(" ", c) | c <- concat(apply(parts, xs))]));
montgomery(A) = ellinit([0, A, 0, 1, 0], I2);
above(E, x) = [x, ellordinate(E, x)[1]];

\\ The square root whose real part is even, or whose imaginary part is if that is 0.
evenroot(x) = my(r = sqrt(x), v = parts(r)); if (if (v[1], v[1], v[2]) % 2, -r, r);

\\ The A of a supersingular curve, some isogenies of degree 2 away from A = 6.
start(p, steps) = {
  I2 = ffgen(Mod(1, p) * ('t^2 + 1), 'i);
  counter = 0;
  my(A = 6 + 0 * I2);
  for (k = 1, steps, A = 2 - (evenroot(A^2 - 4) - A)^2);
  A;
}

nextpoint(E) = {
  my(x);
  until (#ellordinate(E, x), counter++; x = counter^3 + (counter^2 \ 7 + 1) * I2);
  above(E, x);
}

\\ l, e; A, x of the kernel, x of a point; the codomain's j, and x*a4/a6 of the image on a short model.
isogeny(p, l, e, origin = 0) = {
  my(A = start(p, 9), E = montgomery(A), K, P, S, given, map);
  until (S != [0] && (S[1] == 0) == origin, K = ellmul(E, nextpoint(E), (p + 1) / l^e); S = ellmul(E, K, l^(e - 1)));
  P = nextpoint(E);
  given = [A, K[1], P[1]];
  forstep (k = e - 1, 0, -1,
    [E, map] = ellisogeny(E, ellmul(E, K, l^k));
    E = ellinit(E, I2);
    K = ellisogenyapply(map, K);
    P = ellisogenyapply(map, P));
  line("isogeny", p, l, e, concat(given, [E.j, (P[1] + E.b2 / 12) * 18 * E.c4 / E.c6]));
}

\\ The Z of Montgomery's ladder for k on (x : 1), after d more doublings.
denominator_of(A, x, k, d) = {
  my(double = v -> [(v[1]^2 - v[2]^2)^2, 4 * v[1] * v[2] * (v[1]^2 + A * v[1] * v[2] + v[2]^2)]);
  my(R = [[1, 0], [x, 1]], u, v);
  foreach (binary(k), b,
    [u, v] = R;
    R[2 - b] = 4 * [(u[1] * v[1] - u[2] * v[2])^2, x * (u[1] * v[2] - u[2] * v[1])^2];
    R[1 + b] = double(R[1 + b]));
  for (j = 1, d, R[1] = double(R[1]));
  R[1][2];
}

\\ e, the hint; A, and SQIsign's x(P), x(Q) and x(P - Q) in E[2^e].
basis(p, steps, e) = {
  my(A = start(p, steps), E = montgomery(A), f = valuation(p + 1, 2), n = 0, x, P, D, Z, a, xs);
  until (!issquare(x) && #ellordinate(E, x), n++; x = if (issquare(A), -A / (1 + n * I2), n * A));
  [P, D] = [ellmul(E, above(E, r), (p + 1) / 2^e) | r <- [x, -A - x]];
  \\ x(Q) is a root of a quadratic, whose leading coefficient SQIsign scales by the squared norm of both Z's.
  Z = vecprod([denominator_of(A, r, (p + 1) >> f, f - e) | r <- [x, -A - x]]);
  a = (P[1] - D[1])^2 * Z^(2 * p + 2);
  xs = [elladd(E, P, D)[1], ellsub(E, P, D)[1]];
  line("basis", p, e, 2 * n + issquare(A), [A, P[1], (xs[1] + xs[2]) / 2 + evenroot((a * (xs[1] - xs[2]) / 2)^2) / a, D[1]]);
}

p434 = 2^216 * 3^137 - 1;
isogeny(p434, 2, 216); isogeny(p434, 2, 215, 1); isogeny(p434, 3, 137);
isogeny(5 * 2^248 - 1, 2, 248, 1); isogeny(5 * 2^248 - 1, 5, 1);
smooth = 4 * 5^12 * 7^5 * 131^2 * 3 - 1;
while (!isprime(smooth), smooth += 4 * 5^12 * 7^5 * 131^2);
isogeny(smooth, 5, 12); isogeny(smooth, 7, 5); isogeny(smooth, 131, 2);
for (steps = 9, 14, basis(5 * 2^248 - 1, steps, 248 - steps % 3 * 50));
basis(65 * 2^376 - 1, 9, 376); basis(27 * 2^500 - 1, 9, 500);
quit;
