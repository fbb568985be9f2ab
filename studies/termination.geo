// A dry HVDC cable termination in air, in the r-z plane (x = r, y = z), in millimetres.
// The dimensions are an example, not those of a product. Mesh it with: gmsh -2 termination.geo
DefineConstant[ rTube = 25, zTube = 560, rHousing = 40 ];
rConductor = 10;  rCable = 22;  rCap = 45;  rRoom = 900;
zFlange = 100;  zScreen = 160;  zLug = 800;  zRoom = 1500;

Point(1) = {rConductor, 0, 0};     Point(2) = {rCable, 0, 0};         Point(3) = {rCable, zFlange, 0};
Point(4) = {rCable, zScreen, 0};   Point(5) = {rCable, zTube, 0};     Point(6) = {rCable, zLug, 0};
Point(7) = {rConductor, zLug, 0};  Point(8) = {rTube, zFlange, 0};    Point(9) = {rTube, zTube, 0};
Point(10) = {rHousing, zFlange, 0};  Point(11) = {rHousing, zLug, 0};
Point(12) = {rRoom, 0, 0};  Point(13) = {rRoom, zRoom, 0};  Point(14) = {0, zRoom, 0};
// The cap over the lug: a flat disc with a round rim.
Point(15) = {0, zLug + 2*rCap, 0};  Point(16) = {rCap + 15, zLug + 2*rCap, 0};  Point(17) = {rCap + 15, zLug + rCap, 0};
Point(18) = {2*rCap + 15, zLug + rCap, 0};  Point(19) = {rCap + 15, zLug, 0};

Line(1) = {1, 2};    Line(2) = {2, 3};    Line(3) = {3, 4};    Line(4) = {4, 5};   Line(5) = {5, 6};
Line(6) = {6, 7};    Line(7) = {7, 1};    Line(8) = {3, 8};    Line(9) = {8, 9};   Line(10) = {9, 5};
Line(11) = {8, 10};  Line(12) = {10, 11};  Line(13) = {11, 6};  Line(14) = {2, 12};  Line(15) = {12, 13};
Line(16) = {13, 14};  Line(17) = {14, 15};  Line(18) = {15, 16};
Circle(19) = {16, 17, 18};  Circle(20) = {18, 17, 19};  Line(21) = {19, 11};

Curve Loop(1) = {1, 2, 3, 4, 5, 6, 7};                               Plane Surface(1) = {1};
Curve Loop(2) = {8, 9, 10, -4, -3};                                  Plane Surface(2) = {2};
Curve Loop(3) = {11, 12, 13, -5, -10, -9};                           Plane Surface(3) = {3};
Curve Loop(4) = {14, 15, 16, 17, 18, 19, 20, 21, -12, -11, -8, -2};  Plane Surface(4) = {4};

Physical Surface("xlpe") = {1};  Physical Surface("fgm") = {2};
Physical Surface("housing") = {3};  Physical Surface("air") = {4};
Physical Curve("hv") = {7, 6, 13, 21, 20, 19, 18};
Physical Curve("ground") = {2, 3, 8, 11, 14, 15, 16};
Physical Curve("interface") = {4, 5};
Physical Curve("housing_surface") = {12};
Physical Curve("tube_end") = {10};
Physical Curve("tube_outside") = {9};

Field[1] = Distance;  Field[1].PointsList = {4, 5, 9};
Field[2] = Distance;  Field[2].CurvesList = {4, 9};  Field[2].NumPointsPerCurve = 800;
Field[3] = Distance;  Field[3].CurvesList = {7, 12, 19, 20};  Field[3].NumPointsPerCurve = 400;
Field[4] = MathEval;  Field[4].F = "Min(Min(0.3 + 0.16*F1, 2.2 + 0.35*F2), 6 + 0.25*F3)";
Background Field = 4;
Mesh.MeshSizeExtendFromBoundary = 0;
