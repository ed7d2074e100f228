//! Shader files, and what a material makes of them.

use super::{MATERIAL, Project, SCENE};
use crate::assets::{Cache, Loader};
use crate::error::Severity;
use crate::shader::{Address, Dialect, Filter, SamplerState, Stage};

pub const SHADER: &str = "t.shader";
pub const CONTEXT: &str = "context AMBIENT { VertexShader = compile GLSL V; PixelShader = compile GLSL F; }";
pub const VERTEX: &str = "void main() { gl_Position = gl_Vertex; }";
const WHITE: &str = "void main() { gl_FragColor = vec4(1.0); }";

impl Project {
    /// A project whose material names a shader made of these parts. In the shader's file, `fx` is line 2.
    /// If `fx` and `vertex` are one line each, `fragment` starts at line 7.
    pub fn with_shader(material: &str, fx: &str, vertex: &str, fragment: &str) -> Self {
        let project = Self::with_material(&format!("{material}\n<Shader source='{SHADER}'/>"));
        project.write(SHADER, format!("[[FX]]\n{fx}\n{CONTEXT}\n[[V]]\n{vertex}\n[[F]]\n{fragment}\n"));
        project
    }

    fn with_fragment(fragment: &str) -> Self {
        Self::with_shader("", "", VERTEX, fragment)
    }

    #[track_caller]
    fn fragment_source(&self, dialect: Dialect) -> String {
        self.material().shader().unwrap().source(Stage::Fragment, dialect)
    }
}

#[test]
fn the_examples_in_the_manual_load_without_a_warning() {
    let blocks = include_str!("../../../docs/files.md").split("```").skip(1).step_by(2);
    let blocks: Vec<_> = blocks.map(|block| block.split_once('\n').unwrap().1).collect();
    let [scene, tiles, lakes, material, shader] = blocks.as_slice() else { panic!("{blocks:?}") };
    let project = Project::new();
    project.write(SCENE, scene.replace("height.png", "h.png")).write("terrain.material.xml", material);
    project.write("woods.scene.xml", "<Group/>").write("season.material.xml", "<Material/>");
    project.image("textures/grass.jpg", [0, 99, 0]).assert_clean();
    project
        .write("woods.scene.xml", format!("<Group>{lakes}</Group>"))
        .write("tarn.material.xml", "<Material/>");
    project
        .write(SCENE, scene.replace("height.png", "h.png").replace(r#"<Water ty="120" />"#, ""))
        .assert_clean();
    let tiles = tiles.replace("west.png", "h.png").replace("east.png", "h.png");
    project.write("ground.material.xml", "<Material/>");
    project.write(SCENE, format!("<Group>{tiles}</Group>")).assert_clean();
    Project::with_shader("", "", "", "").write(SHADER, shader).assert_clean();
}

#[test]
fn only_a_missing_terrain_shader_xml_means_the_built_in_shader() {
    let project = Project::with_material(r"<Shader source='shaders\Terrain.shader.xml'/>");
    assert!(project.assert_clean().material().shader().is_none());
    let project = Project::with_material("<Shader source='mine.shader'/><Uniform name='mine' a='1'/>");
    project.assert_error("t.material.xml:2", "cannot find the shader `mine.shader`");
}

#[test]
fn uniforms_come_from_the_material_then_the_fx_section_then_the_code() {
    let project = Project::with_shader(
        "<Uniform name='set' a='9'/><Uniform name='elsewhere' a='1'/>",
        r#"FLOAT4 set = {1, 2}; float4 given <string d = "a > b";>= {-1.5f, +.5, 1e1}; /* ; */ float texScale = 3; float elsewhere;"#,
        VERTEX,
        "uniform vec4 set, given, idle; uniform float texScale; uniform vec2 filter = vec2(2, -3.5);
         void main() { gl_FragColor = set + given * texScale + filter.xyxy; }",
    );
    let material = project.assert_clean().material();
    let uniforms = material.shader().unwrap().uniforms().iter();
    let found: Vec<_> =
        uniforms.map(|u| (u.glsl_name.as_str(), u.components, material.value(&u.name))).collect();
    let expected = [
        ("set", 4, [9.0, 0.0, 0.0, 0.0]),
        ("given", 4, [-1.5, 0.5, 10.0, 0.0]),
        ("texScale", 1, [3.0, 0.0, 0.0, 0.0]),
        ("corrie_filter", 2, [2.0, -3.5, 0.0, 0.0]),
    ];
    assert_eq!(found, expected);
}

#[test]
fn what_nothing_sets_or_nothing_reads_is_reported() {
    let reads = |name| format!("uniform vec4 {name};\nvoid main() {{ gl_FragColor = {name}; }}");
    Project::with_fragment(&reads("haze")).assert_warning("t.shader:7", "nothing sets `haze`");
    Project::with_shader("<Uniform name='hazel'/>", "float4 haze = {1};", VERTEX, &reads("haze"))
        .assert_warning("t.material.xml:2", "did you mean `haze`?");
    Project::with_fragment(&reads("viewerPos")).assert_error("t.shader:7", "`uniform vec3`");
    Project::with_fragment("uniform sampler2D map;\nvoid main() { gl_FragColor = texture2D(map, vec2(0)); }")
        .assert_warning("t.shader:7", "`map` has no texture");
    Project::with_fragment(
        "uniform samplerCube sky;\nvoid main() { gl_FragColor = textureCube(sky, vec3(1)); }",
    )
    .assert_error("t.shader:7", "only a single sampler2D");
    Project::with_shader("", "", "attribute vec4 normal; void main() { gl_Position = normal; }", WHITE)
        .assert_warning("t.shader:5", "no attribute `normal`");
    let tinted = "<Sampler name='aMap' map='red.png'/><Uniform name='aData' a='0' b='1' c='0' d='1'/><Uniform name='aTint'/>";
    Project::with_shader(tinted, "", VERTEX, WHITE)
        .assert_warning("t.material.xml:2", "does not read `aTint`");
}

#[test]
fn samplers_get_textures_states_and_the_heightmap() {
    let project = Project::with_shader(
        "<Sampler name='ground' map='h.png'/><TexUnit unit='0' map='red.png' repeatMode='0' bilinear='0'/>",
        r#"sampler2D own = sampler_state { Texture = "blue.png"; TexUnit = 3; address = CLAMP; Filter = Bilinear; MaxAnisotropy = 2; };"#,
        VERTEX,
        "uniform sampler2D ground, heightNormMap, tex0, own; uniform sampler2DShadow shadowMap;
         vec4 idle() { return shadow2D(shadowMap, vec3(0)); }
         #define AT(map) texture2D(map, vec2(0))
         void main() { gl_FragColor = AT(ground) + AT(heightNormMap) + AT(tex0) + AT(own); }",
    );
    let material = project.image("textures/blue.png", [0, 0, 255]).assert_clean().material();
    let found =
        material.shader_samplers().map(|s| (s.glsl_name, s.texture.map(|t| &t.image.rgba[..3]), s.state));
    let clamped = |filter, max_anisotropy| SamplerState { filter, address: Address::Clamp, max_anisotropy };
    let expected = [
        ("ground", None, SamplerState::DEFAULT),
        ("heightNormMap", None, SamplerState::DEFAULT),
        ("tex0", Some(&[255, 0, 0][..]), clamped(Filter::Nearest, 8)),
        ("own", Some(&[0, 0, 255][..]), clamped(Filter::Bilinear, 2)),
    ];
    assert_eq!(found.collect::<Vec<_>>(), expected);
}

#[test]
fn a_stage_reads_at_most_sixteen_samplers() {
    let project = |count| {
        let each = |text: &str| (0..count).map(|n| text.replace('@', &format!("s{n}"))).collect::<String>();
        let maps = each("uniform sampler2D @;\n");
        let reads = each("texture2D(@, vec2(0)) + ");
        let code = format!("{maps}void main() {{ gl_FragColor = {reads} 0; }}");
        Project::with_shader(&each("<Sampler name='@' map='red.png'/>"), "", VERTEX, &code)
    };
    assert_eq!(project(16).assert_clean().material().shader_samplers().count(), 16);
    project(17).assert_error("t.shader:23", "the limit is 16");
}

#[test]
fn only_its_number_identifies_a_flag() {
    let code = "#if defined(_F01_Wet) && !defined _F02_Dry\nfloat chosen;\n#endif\nvoid main() {}";
    let with = |flags| Project::with_shader(flags, "", VERTEX, code);
    let is_chosen = |flags| with(flags).fragment_source(Dialect::Glsl330).contains("chosen");
    assert!(is_chosen("<ShaderFlag name='_F01_Damp'/>") && !is_chosen(""));
    assert!(!is_chosen("<ShaderFlag name='_F01_Wet'/><ShaderFlag name='_F02_Dry'/>"));
    assert!(!with("<ShaderFlag name='_F01_Wet'/>").assert_clean().material().flag(1));
    with("<ShaderFlag name='_F09_Wet'/>").assert_warning("t.material.xml:2", "did you mean `_F01_Wet`?");
}

#[test]
fn a_backend_block_overrides_the_context() {
    let project = |blocks: &[(&str, &str)]| {
        let block = |(name, rest): &(&str, &str)| {
            format!("{name} {{ {} }}", CONTEXT.replace("F;", &format!("{name}; {rest}")))
        };
        let code = format!(
            "float plain; {WHITE}\n[[OpenGL4]]\nfloat four; {WHITE}\n[[OpenGLES3]]\nfloat three; {WHITE}"
        );
        Project::with_shader("", &blocks.iter().map(block).collect::<String>(), VERTEX, &code)
    };
    let both = project(&[("OpenGL4", ""), ("OpenGLES3", "CullMode = Back; BlendMode = { One, Zero };")]);
    assert!(both.assert_clean().fragment_source(Dialect::Glsl140).contains("four"));
    assert!(both.fragment_source(Dialect::Es300).contains("three"));
    let tessellated = project(&[("OpenGL4", "TessEvalShader = compile GLSL V;")]);
    tessellated.assert_warning("t.shader:2", "`TessEvalShader` cannot be run");
    assert!(tessellated.fragment_source(Dialect::Glsl330).contains("plain"));
    project(&[("OpenGL4", "BlendMode = Add;")]).assert_warning("t.shader:2", "`BlendMode` is ignored");
}

pub const XML_2008: &str = "<!-- old -->\r\n<shader><Context id='SHADOWMAP'/><Context id='AMBIENT'><RenderConfig writeDepth='true'/>\r
<VertexShader><InsCode code='utilityLib/vertCommon.glsl'/><DefCode><![CDATA[ uniform mat4 viewMat;\r
void main() { gl_Position = calcWorldPos(gl_Vertex); } ]]></DefCode></VertexShader>\r
<FragmentShader><DefCode>uniform sampler2D tex1; <!-- é\r
--> bool b = 1 &lt;= 2 &amp;&amp; 2 &lt; 3 &amp;&amp; 3 &gt; 2;\r
<![CDATA[void main() { gl_FragColor = texture2D(tex1, vec2(1 < 2)); }]]></DefCode></FragmentShader></Context></shader>";

#[test]
fn the_layout_of_2008_loads_from_its_folders() {
    let project = Project::new();
    let material =
        "<Material><Shader source='terrain.shader.xml'/><TexUnit unit='1' map='t/d.png'/></Material>";
    project
        .write(SCENE, "<Terrain heightmap='h.png' material='t/m.xml'/>")
        .write("materials/t/m.xml", material);
    project.image("textures/t/d.png", [1, 2, 3]).write("shaders/terrain.shader.xml", XML_2008).assert_clean();
    assert!(project.fragment_source(Dialect::Glsl330).contains("1 <= 2 && 2 < 3"));
    assert_eq!(
        project.material().shader_samplers().next().unwrap().texture.unwrap().image.rgba[..3],
        [1, 2, 3]
    );
    project.write("shaders/terrain.shader.xml", XML_2008.replace("(tex1", "(tex2"));
    project.assert_error("terrain.shader.xml:7", "did you mean `tex1`?");
}

#[test]
fn the_layout_of_2009_has_xml_in_its_fx_section() {
    let project = Project::with_shader("<Sampler name='map' map='red.png'/>", "", "", "");
    let fx =
        "// Samplers\n<Sampler id='map'><StageConfig addressMode='CLAMP'/></Sampler><Uniform id='k' b='2'/>
        <Context id='AMBIENT'><Shaders vertex='V' fragment='F'/></Context>";
    let code = "uniform sampler2D map; uniform vec4 k; void main() { gl_FragColor = texture2D(map, k.xy); }";
    let material = project
        .write(SHADER, format!("[[FX]]\n{fx}\n[[V]]\n{VERTEX}\n[[F]]\n{code}"))
        .assert_clean()
        .material();
    assert_eq!(material.value("k"), [0.0, 2.0, 0.0, 0.0]);
    assert_eq!(material.shader_samplers().next().unwrap().state.address, Address::Clamp);
}

#[test]
fn mistakes_in_the_file_are_reported_at_their_line() {
    for (fx, words) in [
        ("flaot4 a;", "did you mean `float4`?"),
        ("float4 a = {1, 2}", "expected `;`"),
        ("float4 a = {1, 2, 3, 4, 5};", "expected `}`"),
        ("float a = 1e99;", "too large"),
        ("sampler2D s = sampler_state { Filter = Cubic; };", "Trilinear, Bilinear or None"),
        ("context AMBIENT { VertexShader = compile GLSL VV; }", "no section `[[VV]]`"),
        ("context AMBIENT { VertexShader = compile GLSL V; }", "no pixel shader"),
        ("/* open", "never closed"),
    ] {
        Project::with_shader("", fx, VERTEX, WHITE).assert_error("t.shader:2", words);
    }
    let project = Project::with_fragment(WHITE);
    project
        .write(SHADER, project.read(SHADER).replace("AMBIENT", "LIGHTING"))
        .assert_error(SHADER, "found: LIGHTING");
    project.write(SHADER, WHITE).assert_error(SHADER, "not a Horde3D shader");
}

#[test]
fn mistakes_in_the_code_are_reported_at_their_line() {
    for (code, line, words) in [
        ("void main() {\nfloat a = 1.0\nfloat b; }", 8, "expected `;`"),
        ("void main() {\nvec5 a; }", 8, "expected a type, not `vec5`"),
        ("/*\n*/ void main() {\nif (true) { }", 8, "never closed"),
        ("#define TWICE(x) \\\n(x + y)\nvoid main() {\nTWICE(1); }", 10, "`y` is not declared"),
        ("#define TWO(a, b) a\nvoid main() { TWO(1); }", 8, "takes 2 arguments"),
        ("\n#ifdef A\nvoid main() {}", 8, "`#endif`"),
        ("#if 1\n#else\n#else\n#endif", 9, "after `#else`"),
        ("#if 2 > 1\n#error no good\n#endif", 8, "no good"),
        ("varying vec3 normal;\nvoid main() { normal; }", 7, "no varying `normal`"),
        ("void main() {\nnormalise(vec2(1)); }", 8, "did you mean `normalize`?"),
        ("void mian() {}", 6, "no function `main`"),
    ] {
        Project::with_fragment(code).assert_error(&format!("t.shader:{line}"), words);
    }
}

#[test]
fn an_extension_and_its_functions_are_left_to_the_driver() {
    let project = Project::with_fragment("void main() { novel(); }\n#extension GL_NEW_thing : enable");
    let source = project.assert_clean().fragment_source(Dialect::Es300);
    assert!(source.starts_with("#version 300 es\n#extension GL_NEW_thing : enable\n"));
}

#[test]
fn includes_are_found_watched_and_blamed() {
    let project = Project::with_fragment(
        "#include \"lib\\A.glsl\"\n#ifdef NO\n#include \"absent\"\n#endif\nvoid main() { b(); }",
    );
    project
        .write("shaders/lib/a.glsl", "#include \"b.glsl\"")
        .assert_error("a.glsl:1", "cannot find the include `b.glsl`");
    project.write("shaders/lib/b.glsl", "void b() {}").assert_clean();
    project
        .write("shaders/lib/b.glsl", "\n\nvoid b() { c; }")
        .assert_error("b.glsl:3", "`c` is not declared");
    let mut cache = Cache::default();
    let mut loader = Loader::new(&mut cache);
    loader.load_scene(&project.path(SCENE)).unwrap_err();
    for name in [MATERIAL, SHADER, "shaders/lib/a.glsl", "shaders/lib/b.glsl"] {
        assert!(loader.watched().contains(&project.path(name)), "{name}");
    }
    project.write("shaders/lib/b.glsl", "#include \"a.glsl\"").assert_error("b.glsl:1", "include cycle");
}

#[test]
fn a_projects_own_vert_common_comes_before_ours() {
    let project =
        Project::with_fragment(&format!("#include \"shaders/utilityLib/vertCommon.glsl\"\n{WHITE}"));
    assert!(project.fragment_source(Dialect::Glsl330).contains("calcViewPos"));
    project.write("shaders/utilityLib/vertCommon.glsl", "float mine;");
    assert!(project.fragment_source(Dialect::Glsl330).contains("float mine"));
}

#[test]
fn code_past_a_limit_is_refused() {
    let project = Project::with_fragment(&format!("#include \"1\"\n{WHITE}"));
    for n in 1..=16 {
        project.write(&n.to_string(), format!("#include \"{}\"", n + 1));
    }
    project.assert_error("16:1", "cannot find");
    project.write("17", "").assert_error("16:1", "the limit is 16");
    project.write("16", "").assert_clean();
    project
        .write("15", "#include \"16\"\n".repeat(99))
        .write("16", " ".repeat(20_000))
        .assert_error("16:1", "1 MiB");

    Project::with_fragment(&"a".repeat(1025)).assert_error("t.shader:7", "1024 characters");
    let doubling: String = (0..40).map(|n| format!("#define M{n} M{0} M{0}\n", n + 1)).collect();
    Project::with_fragment(&format!("{doubling}M0")).assert_error("t.shader:47", "1 MiB");
    for (start, step) in [
        ("float a = ", "("),
        ("float a = ", "-"),
        ("float a = 1.0", ".xx.x"),
        ("void f()", "{"),
        ("#if ", "("),
        ("", "struct{"),
    ] {
        Project::with_fragment(&format!("{start}{}", step.repeat(5000)))
            .assert_error("t.shader:7", "100 levels");
    }
}

#[test]
fn the_logs_of_each_kind_of_driver_point_into_the_users_files() {
    let project = Project::with_fragment("#include \"lib.glsl\"\nvoid main() {}");
    let material =
        project.write("lib.glsl", "// one\n/* two\nthree */ void f() {\n  vec2 wrong = 1.0; }").material();
    let shader = material.shader().unwrap();
    for dialect in [Dialect::Glsl330, Dialect::Es300] {
        let line =
            1 + shader.source(Stage::Fragment, dialect).lines().position(|l| l.contains("wrong")).unwrap();
        for form in [
            "0:@(3): error: no corrie_round here\n",
            "0(@) : error C1008: no corrie_round here\n",
            "Fragment shader failed to compile with the following errors:\nERROR: 0:@: error(#202) no round here\n\
             ERROR: error(#273) 1 compilation errors.  No code generated\n",
            "ERROR: 0:@: 'wrong' : no round here \r\n\0",
        ] {
            let found =
                shader.explain_compile(Stage::Fragment, dialect, &form.replace('@', &line.to_string()));
            let [finding] = found.as_slice() else { panic!("{found:?}") };
            assert_eq!((finding.file(), finding.line()), (project.path("lib.glsl").as_path(), Some(4)));
            assert!(finding.severity() == Severity::Error && finding.message().ends_with("no round here"));
        }
    }
    let found = shader.explain_link("0:1(1): warning: odd\nerror: out of registers");
    assert_eq!(found.iter().map(|f| f.severity()).collect::<Vec<_>>(), [Severity::Warning, Severity::Error]);
    assert!(found[1].message().contains("out of registers") && found[1].file() == project.path(SHADER));
}
