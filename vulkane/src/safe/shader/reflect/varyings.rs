//! The inputs and outputs of an entry point, location by location.

use super::{ENVIRONMENT, Scope};
use crate::safe::shader::spirv::codes::{decoration, storage};
use crate::safe::shader::spirv::{Type, Uses, Variable};
use crate::safe::types::MESH_STAGE;
use crate::safe::{NumericType, Result, ScalarType, ShaderStage, ShaderVariable, sort};

/// Far beyond any device's locations. It bounds the work that a huge array can cause.
const MOST_PARTS: u32 = 16_384;

/// What the decorations of a variable, and of the members that lead to a part of it, have said.
#[derive(Clone)]
struct Path {
    name: String,
    component: u32,
    index: u32,
    patch: bool,
    per_primitive: bool,
}

#[derive(Default)]
struct Walk {
    found: Vec<ShaderVariable>,
    next_location: Option<u32>,
    parts: u32,
}

impl Scope<'_> {
    pub(super) fn varyings(&self, class: u32) -> Result<Vec<ShaderVariable>> {
        let mut walk = Walk::default();
        for variable in self.in_class(class) {
            if self.has(variable, decoration::BUILT_IN) || self.has(variable, decoration::PER_TASK)
            {
                continue;
            }
            let decorated = |kind| self.module.decoration(variable.id, kind);
            let path = Path {
                name: self.name(variable).to_owned(),
                component: decorated(decoration::COMPONENT).unwrap_or(0),
                index: decorated(decoration::INDEX).unwrap_or(0),
                patch: decorated(decoration::PATCH).is_some(),
                per_primitive: decorated(decoration::PER_PRIMITIVE).is_some(),
            };
            let arrays = usize::from(self.is_per_vertex(variable))
                + usize::from(decorated(decoration::PER_VIEW).is_some());
            let of = (0..arrays).fold(variable.holds, |of, _| self.types.element(of).unwrap_or(of));
            walk.next_location = decorated(decoration::LOCATION);
            self.walk(&mut walk, of, &path)?;
        }
        sort::by_key(&mut walk.found, |each| (each.location, each.index, each.component));
        Ok(walk.found)
    }

    /// The built-in inputs that the code reads, or the outputs that it writes.
    pub(super) fn builtins(&self, class: u32) -> Vec<u32> {
        let wanted = if class == storage::INPUT { Uses::READ } else { Uses::WRITE };
        let mut found = Vec::new();
        for variable in self.in_class(class) {
            let whole = self.module.decoration(variable.id, decoration::BUILT_IN);
            found.extend(whole.filter(|_| self.usage.of(variable.id).has(wanted)));
            let block = self.types.innermost(variable.holds);
            for (member, _) in self.types.members(block) {
                let builtin = self.module.member_decoration(block, member, decoration::BUILT_IN);
                found.extend(
                    builtin.filter(|_| self.usage.of_member(variable.id, member).has(wanted)),
                );
            }
        }
        found
    }

    pub(super) fn builtins_declared(&self) -> Vec<u32> {
        let decorated = |one: &Variable| self.module.decoration(one.id, decoration::BUILT_IN);
        self.variables.iter().filter_map(decorated).collect()
    }

    pub(super) fn builtin_arrays(&self) -> Vec<(u32, bool, u32)> {
        let mut found = Vec::new();
        for variable in self.in_class(storage::INPUT).chain(self.in_class(storage::OUTPUT)) {
            let (id, block) = (variable.id, self.types.innermost(variable.holds));
            let whole = (
                self.module.decoration(id, decoration::BUILT_IN),
                variable.holds,
                self.usage.of(id),
            );
            let members = self.types.members(block).map(|(member, of)| {
                (
                    self.module.member_decoration(block, member, decoration::BUILT_IN),
                    of,
                    self.usage.of_member(id, member),
                )
            });
            for (builtin, of, uses) in members.chain([whole]) {
                // An outer array has an element for each vertex.
                let arrays = std::iter::successors(Some(of), |&of| self.types.element(of));
                let length = arrays.fold(None, |outer, of| match self.types.get(of) {
                    Type::Array { length, .. } => Some(length),
                    _ => outer,
                });
                let used = builtin.zip(length).filter(|_| uses != Uses::NONE);
                found.extend(
                    used.map(|(builtin, length)| {
                        (builtin, variable.class == storage::OUTPUT, length)
                    }),
                );
            }
        }
        found
    }

    /// Whether the variable or a member of its block has a decoration.
    fn has(&self, variable: &Variable, kind: u32) -> bool {
        let block = self.types.innermost(variable.holds);
        let on_member = |(member, _)| self.module.member_decoration(block, member, kind).is_some();
        self.module.decoration(variable.id, kind).is_some()
            || self.types.members(block).any(on_member)
    }

    /// Whether its outermost array counts vertices or primitives, and so takes no locations.
    fn is_per_vertex(&self, variable: &Variable) -> bool {
        match (self.stage, variable.class) {
            (ShaderStage::TESSELLATION_CONTROL, _)
            | (ShaderStage::TESSELLATION_EVALUATION, storage::INPUT) => {
                !self.has(variable, decoration::PATCH)
            }
            (ShaderStage::GEOMETRY, storage::INPUT) | (MESH_STAGE, storage::OUTPUT) => true,
            (ShaderStage::FRAGMENT, storage::INPUT) => self.has(variable, decoration::PER_VERTEX),
            _ => false,
        }
    }

    fn walk(&self, walk: &mut Walk, of: u32, path: &Path) -> Result<()> {
        let name = &path.name;
        walk.parts += 1;
        ensure!(walk.parts <= MOST_PARTS, ENVIRONMENT, "{name:?} takes too many locations");
        match self.types.get(of) {
            Type::Vector(scalar, count @ ..=4) => walk.place(scalar, count, path),
            Type::Matrix { scalar, rows, columns } => {
                (0..columns).try_for_each(|_| walk.place(scalar, rows, path))
            }
            Type::Array { element, length } => {
                (0..length).try_for_each(|_| self.walk(walk, element, path))
            }
            Type::Struct(_) => self.types.members(of).try_for_each(|(member, inner)| {
                let decorated = |kind| self.module.member_decoration(of, member, kind);
                let member_name = self.module.member_name(of, member);
                let path = Path {
                    name: member_name.map_or(name.clone(), |member| format!("{name}.{member}")),
                    component: decorated(decoration::COMPONENT).unwrap_or(0),
                    index: path.index,
                    patch: path.patch || decorated(decoration::PATCH).is_some(),
                    per_primitive: path.per_primitive
                        || decorated(decoration::PER_PRIMITIVE).is_some(),
                };
                walk.next_location = decorated(decoration::LOCATION).or(walk.next_location);
                self.walk(walk, inner, &path)
            }),
            Type::Pointer { class: storage::PHYSICAL_STORAGE_BUFFER, .. } => {
                let address = ScalarType { numeric: NumericType::Uint, bits: 64 };
                walk.place(address, 1, path)
            }
            _ => refuse!(ENVIRONMENT, "{name:?} has a type that cannot pass between stages"),
        }
    }
}

impl Walk {
    /// Gives a vector the next location, or the next two.
    fn place(&mut self, scalar: ScalarType, mut count: u32, path: &Path) -> Result<()> {
        let Path { name, component, index, patch, per_primitive } = path.clone();
        let room = if scalar.bits > 32 { 2 } else { 4 };
        while count > 0 {
            let Some(location) = self.next_location else {
                refuse!(ENVIRONMENT, "the input or output {name:?} has no location")
            };
            let (name, components) = (name.clone(), count.min(room));
            ensure!(
                component < 4 && component + components * (4 / room) <= 4 && location < u32::MAX,
                ENVIRONMENT,
                "{name:?} does not fit location {location} from component {component} on"
            );
            self.found.push(ShaderVariable {
                name,
                location,
                component,
                components,
                scalar,
                index,
                patch,
                per_primitive,
            });
            self.next_location = Some(location + 1);
            count -= components;
        }
        Ok(())
    }
}

#[cfg(all(test, feature = "shaderc"))]
mod tests {
    use crate::safe::shader::{builtin, mode};
    use crate::safe::shaderc::{ShaderKind, compile_glsl};
    use crate::safe::{EntryPoint, Reflection};

    fn main_of(kind: ShaderKind, source: &str) -> EntryPoint {
        let spirv = compile_glsl(&format!("#version 450\n{source}"), kind, "test", "main").unwrap();
        Reflection::from_spirv(&spirv).unwrap().entry_points()[0].clone()
    }

    #[test]
    fn a_member_of_a_block_counts_only_if_the_code_uses_it() {
        let vertex = main_of(ShaderKind::Vertex, "void main() { gl_Position = vec4(1); }");
        assert!(vertex.writes_builtin(builtin::POSITION));
        assert!(!vertex.writes_builtin(builtin::POINT_SIZE));

        let source = "layout(vertices = 3) out;
            void size() { gl_out[gl_InvocationID].gl_PointSize = gl_in[0].gl_Position.x; }
            void main() { size(); }";
        let control = main_of(ShaderKind::TessControl, source);
        assert_eq!(control.builtins_written, [builtin::POINT_SIZE]);
        assert!(control.reads_builtin(builtin::POSITION));
        assert!(!control.reads_builtin(builtin::POINT_SIZE));
        assert_eq!(control.mode(mode::OUTPUT_VERTICES), Some(&[3][..]));
    }

    #[test]
    fn a_fragment_shader_tells_its_built_ins_and_modes() {
        let main = main_of(ShaderKind::Fragment, "void main() { gl_FragDepth = gl_SampleID; }");
        assert!(main.reads_builtin(builtin::SAMPLE_ID) && main.writes_builtin(builtin::FRAG_DEPTH));
        assert_eq!(main.mode(mode::DEPTH_REPLACING), Some(&[][..]));
        assert_eq!(main.mode(mode::EARLY_FRAGMENT_TESTS), None);
    }
}
