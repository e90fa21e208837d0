\\ Prints values.txt: `gp -q -f values.gp > values.txt`.
\\ A `curve` line has p, beta, N and a1 a2 a3 a4 a6, over Fp[i]/(i^2 + beta).
\\ A `pair` line has P, Q, their Weil pairing, and their reduced Tate pairing.
\\ An element is `real,imaginary`, and O is `O O`. No value depends on PARI's random generator.

element(x) = my(v = (x + 0 * I2).pol); Str(polcoef(v, 0), ",", polcoef(v, 1));
point(P) = if (#P == 1, "O O", Str(element(P[1]), " ", element(P[2])));

\\ The next point of a fixed sequence, with the ordinate that prints first.
nextpoint(E) = {
  my(x, ys = []);
  until (#ys, counter++; x = counter^3 + (counter^2 \ 7) * I2; ys = ellordinate(E, x));
  [x, vecsort(ys, (a, b) -> cmp(element(a), element(b)))[1]];
}

\\ y^2 = x^3 + a4 x + a6, or its twist, after some 2-isogenies and a change to a long model.
curve(p, a4, a6, twisted, orders) = {
  my(beta = 1, d, E, M);
  while (kronecker(-beta, p) != -1, beta++);
  I2 = ffgen(Mod(1, p) * ('t^2 + beta), 'i);
  d = I2^0;
  if (twisted, d = I2; while (issquare(d), d++));
  E = ellinit([a4 * d^2, a6 * d^3], I2);
  for (step = 1, 3,
    my(roots = vecsort(polrootsmod('x^3 + E.a4 * 'x + E.a6), (a, b) -> cmp(element(a), element(b))));
    E = ellinit(ellisogeny(E, [roots[step], 0 * I2], 1), I2));
  E = ellchangecurve(E, [1 + I2, 2 + 0 * I2, I2, 3 + I2]);
  M = if (twisted, p - 1, p + 1);
  counter = 0;
  foreach (orders, N,
    my(P = ellmul(E, nextpoint(E), M / N), Q = ellmul(E, nextpoint(E), M / N), l = factor(N)[1, 1]);
    print("curve ", p, " ", beta, " ", N, " ", strjoin(apply(element, E[1..5]), " "));
    foreach ([[P, Q], [ellmul(E, P, l), Q], [P, ellmul(E, Q, N / l)], [P, ellmul(E, P, 5)], [[0], Q]], pair,
      my(tate = elltatepairing(E, pair[1], pair[2], N)^((p^2 - 1) / N));
      print("pair ", point(pair[1]), " ", point(pair[2]), " ", element(ellweilpairing(E, pair[1], pair[2], N)), " ", element(tate)));
    \\ The Tate pairing takes any second point, and the Weil pairing is then not defined.
    my(R = nextpoint(E));
    print("pair ", point(P), " ", point(R), " - ", element(elltatepairing(E, P, R, N)^((p^2 - 1) / N))));
}

curve(431, 1, 0, 0, [2, 4, 16, 9, 27, 12, 432]);
curve(431, 1, 0, 1, [2, 43, 430]);
curve(1601, 0, 1, 0, [2, 9, 1602]);
curve(1601, 0, 1, 1, [8, 64, 5, 25, 1600]);
curve(5 * 2^248 - 1, 1, 0, 0, [2^248, 2^128]);
curve(2^216 * 3^137 - 1, 1, 0, 0, [3^137, 2^216 * 3^137]);
curve(2 * 3^60 + 1, 1, 0, 1, [3^60, 3^31]);
quit;
