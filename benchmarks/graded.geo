// Model 3 on unstructured triangles that are eight times finer at one end of the tie than far from it.
Geometry.AutoCoherence = 0;
For b In {0:1}
  h = 0.0006*(1 + 0.4*b);
  Point(10*b + 1) = {0, b, 0, h*(8 - 7*b)};     Point(10*b + 2) = {1, b, 0, h*(8 - 4*b)};
  Point(10*b + 3) = {1, b + 1, 0, h*(4 + 4*b)}; Point(10*b + 4) = {0, b + 1, 0, h*(1 + 7*b)};
  For i In {1:4}
    Line(10*b + i) = {10*b + i, 10*b + i % 4 + 1};
  EndFor
  Curve Loop(b + 1) = {10*b + 1:10*b + 4}; Plane Surface(b + 1) = {b + 1};
EndFor
Physical Surface("lower") = {1}; Physical Surface("upper") = {2};
Physical Curve("bottom") = {1, 11}; Physical Curve("top") = {3, 13};
