// Blends the reflection and refraction passes by Fresnel's law, through drifting ripples.

uniform sampler2D uRipples;
uniform sampler2D uReflection;
uniform sampler2D uRefraction;
uniform vec2 uPixelSize;
uniform vec2 uShoreGuard; // two texels of the reflection, away from the horizon
uniform vec4 uWaves;      // slope, shift of the look-ups, 1 / the distance at which that halves, glint strength
uniform vec4 uDepths;     // 1 / clear depth, 1 / shore depth, reflectivity looking straight down, 1 from below
uniform vec3 uShallowColor;
uniform vec3 uDeepColor;
uniform vec3 uSunDirection;
uniform vec3 uGlintColor;
uniform float uGlintFloor; // lets glints show where there is no sky

in vec4 vPosition;
in vec4 vRipples;
in vec4 vHaze;
out vec4 oColor;

void main() {
    float range = length(vPosition.xyz);
    vec3 ray = vPosition.xyz / range;
    float depth = max(vPosition.w, 0.0);
    float shore = min(depth * uDepths.y, 1.0);

    vec2 ripple = texture(uRipples, vRipples.xy).rg * 2.0 - 1.0;
#ifdef TWO_RIPPLES
    ripple = (ripple + texture(uRipples, vRipples.zw).gr * 2.0 - 1.0) * 0.7;
#endif
    vec3 normal = normalize(vec3(ripple.x * uWaves.x, 1.0, ripple.y * uWaves.x));

    // Both passes share this view's projection. Shifts fade in the shallows, where they would fetch dry
    // land, and with distance, where ripples are smaller than the shift.
    vec2 screen = gl_FragCoord.xy * uPixelSize;
    vec2 shift = ripple * uWaves.y * min(depth * uDepths.y * 0.3, 1.0) / (1.0 + range * uWaves.z);
    // Past a far shore the reflection holds no land, and would leak as a bright line.
    float steepness = abs(ray.y);
    vec2 guard = uShoreGuard * max(1.0 - steepness * 25.0, 0.0);
    vec4 mirrored = texture(uReflection, screen + shift * vec2(0.4, 1.0) + guard);
    vec3 through = texture(uRefraction, screen - shift * 0.3).rgb;

    // Bent at the surface, a ray crosses at most 1.5 depths of water.
    float murk = 1.0 - exp(-depth * (1.5 - 0.5 * steepness) * uDepths.x);
    vec3 bed = mix(through * mix(vec3(1.0), uShallowColor, min(murk * 3.0, 1.0)), uDeepColor, murk);

    float grazing = 1.0 - abs(dot(ray, normal));
    // Schlick's fifth power, as it looks on gamma-encoded colours.
    float fresnel = mix(uDepths.z, 1.0, grazing * grazing * grazing);
    vec3 color = mix(bed, mirrored.rgb, fresnel);

    // A glint needs the mirrored sky to be bright, or it would shine through mountains.
    float towardsSun = max(dot(reflect(ray, normal), uSunDirection), 0.0);
    float glint = 1.0 / (1.0 + (1.0 - towardsSun) * 900.0);
    color += uGlintColor * glint * glint * uWaves.w * clamp(mirrored.r * 4.0 - 2.0 + uGlintFloor, 0.0, 1.0);

    // From below, the sky shows only within Snell's window; outside it the surface mirrors the deep.
    float window = smoothstep(0.15, 0.66, 1.0 - grazing);
    color = mix(color, mix(uDeepColor * 1.3, mirrored.rgb * uShallowColor, window), uDepths.w);

    oColor = vec4(color * vHaze.a + vHaze.rgb, shore);
}
