// Stands in for Horde3D's utilityLib/vertCommon.glsl where a project has none.

uniform mat4 viewMat, worldMat;
uniform mat3 worldNormalMat;

vec4 calcWorldPos(vec4 local) { return worldMat * local; }
vec4 calcViewPos(vec4 world) { return viewMat * world; }
vec3 calcWorldVec(vec3 local) { return worldNormalMat * local; }

// t, b and n are the tangent, bitangent and normal. The matrix leads out of tangent space; calcTanVec leads into it.
mat3 calcTanToWorldMat(vec3 t, vec3 b, vec3 n) { return mat3(t, b, n); }
vec3 calcTanVec(vec3 direction, vec3 t, vec3 b, vec3 n) { return direction * mat3(t, b, n); }
