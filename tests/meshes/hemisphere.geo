// The source of hemisphere.msh: gmsh -3 hemisphere.geo
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1, 0, Pi / 2};
Physical Volume("liquid") = {1};
Physical Surface("surface") = {1};
Physical Surface("wall") = {2};
Mesh.MeshSizeMin = 0.45;
Mesh.MeshSizeMax = 0.45;
Mesh.ElementOrder = 2;
