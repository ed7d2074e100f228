// corrieLight and corrieHaze come from HostShader::glsl().

uniform vec4 uColor;

in vec3 vPosition;
in vec3 vNormal;
out vec4 oColor;

void main() {
    vec3 normal = normalize(vNormal);
    // Dust thins towards its outline.
    float thickness = uColor.a < 1.0 ? pow(abs(dot(normal, normalize(vPosition))), 3.0) : 1.0;
    oColor = vec4(corrieHaze(corrieLight(uColor.rgb, vPosition, normal), vPosition), uColor.a * thickness);
}
