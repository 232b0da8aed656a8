//! Sets, bindless tables and acceleration structures.

use std::sync::Arc;

use vulkane::safe::*;

use crate::dice::Bounds;
use crate::world::{Needs, Outcome, Turn, View, actions};

actions!(set_layout 2 set 5 write 2 table 1 insert 4 structure 4 compact 1);

pub const TABLE: BindlessTableCreateInfo =
    BindlessTableCreateInfo::new().textures(3).samplers(2).buffers(3);

/// What a descriptor borrows.
pub enum Held {
    Buffer(Arc<Buffer>, Bounds<u64>),
    Texels(Arc<BufferView>),
    Image(Arc<View>, ImageLayout, Option<Arc<Sampler>>),
    Sampler(Arc<Sampler>),
    Structure(Arc<AccelerationStructure>),
    Inline([u32; 4]),
}

impl Held {
    pub fn new(t: &mut Turn<'_>, kind: DescriptorType) -> Outcome<Self> {
        use DescriptorType as Type;
        let kind = if t.is_wild() { Type(t.below(12) as i32) } else { kind };
        let mut buffer =
            |usage| t.buffer(usage).map(|one| Self::Buffer(one.clone(), t.range(one.size())));
        let (usage, layout) = match kind {
            Type::UNIFORM_BUFFER | Type::UNIFORM_BUFFER_DYNAMIC => {
                return buffer(BufferUsage::UNIFORM_BUFFER);
            }
            Type::STORAGE_BUFFER | Type::STORAGE_BUFFER_DYNAMIC => {
                return buffer(BufferUsage::STORAGE_BUFFER);
            }
            Type::UNIFORM_TEXEL_BUFFER | Type::STORAGE_TEXEL_BUFFER => {
                return t.any(|side| &side.texel_views).map(Self::Texels);
            }
            Type::SAMPLER => return t.any(|side| &side.samplers).map(Self::Sampler),
            Type::ACCELERATION_STRUCTURE_KHR => {
                return t
                    .find(|side| &side.structures, |one| one.is_top_level())
                    .map(Self::Structure);
            }
            Type::STORAGE_IMAGE => (ImageUsage::STORAGE, ImageLayout::GENERAL),
            Type::INPUT_ATTACHMENT => {
                (ImageUsage::INPUT_ATTACHMENT, ImageLayout::SHADER_READ_ONLY_OPTIMAL)
            }
            Type::SAMPLED_IMAGE | Type::COMBINED_IMAGE_SAMPLER => {
                (ImageUsage::SAMPLED, ImageLayout::SHADER_READ_ONLY_OPTIMAL)
            }
            _ => return Ok(Self::Inline([0; 4])),
        };
        let view = t.find(
            |side| &side.views,
            |one| one.usage.contains(usage) && one.view.format() == Format::R8G8B8A8_UNORM,
        )?;
        let sampler = (kind == Type::COMBINED_IMAGE_SAMPLER)
            .then(|| t.any(|side| &side.samplers))
            .transpose()?;
        Ok(Self::Image(view, t.layout(layout), sampler))
    }

    /// One for each element.
    pub fn all(t: &mut Turn<'_>, layout: &DescriptorSetLayout) -> Outcome<Vec<Self>> {
        let count = |one: &DescriptorBinding| {
            if one.descriptor_type == DescriptorType::INLINE_UNIFORM_BLOCK {
                1
            } else {
                one.count.min(4)
            }
        };
        let kinds =
            layout.bindings().iter().flat_map(|one| vec![one.descriptor_type; count(one) as usize]);
        let mut all = kinds.map(|kind| Self::new(t, kind)).collect::<Outcome<Vec<_>>>()?;
        all.truncate(t.or_wild(u32::MAX) as usize);
        Ok(all)
    }

    pub fn descriptor(&self) -> Descriptor<'_> {
        match self {
            Self::Buffer(buffer, bytes) => Descriptor::buffer(buffer, *bytes),
            Self::Texels(view) => (&**view).into(),
            Self::Image(one, layout, None) => Descriptor::in_layout(&one.view, *layout),
            Self::Image(one, layout, Some(sampler)) => {
                Descriptor::in_layout((&one.view, &**sampler), *layout)
            }
            Self::Sampler(sampler) => (&**sampler).into(),
            Self::Structure(structure) => (&**structure).into(),
            Self::Inline(words) => Descriptor::inline(words),
        }
    }

    pub fn descriptors(all: &[Self]) -> Vec<Descriptor<'_>> {
        all.iter().map(Self::descriptor).collect()
    }

    pub fn needs(all: &[Self]) -> Needs {
        all.iter()
            .filter_map(|one| {
                if let Self::Image(view, layout, _) = one {
                    Some((view.image.clone(), *layout))
                } else {
                    None
                }
            })
            .collect()
    }
}

fn set_layout(t: &mut Turn<'_>) -> Outcome {
    let binding = |number| {
        let kind = one_of!(t, DescriptorType: STORAGE_BUFFER STORAGE_BUFFER_DYNAMIC UNIFORM_BUFFER_DYNAMIC COMBINED_IMAGE_SAMPLER
            UNIFORM_TEXEL_BUFFER STORAGE_TEXEL_BUFFER INLINE_UNIFORM_BLOCK INPUT_ATTACHMENT ACCELERATION_STRUCTURE_KHR);
        let count =
            if kind == DescriptorType::INLINE_UNIFORM_BLOCK { 16 } else { 1 + t.below(2) as u32 };
        DescriptorBinding::new(
            t.or_wild(number),
            kind,
            one_of!(t, ShaderStage: ALL FRAGMENT ALL_GRAPHICS),
        )
        .count(t.or_wild(count))
    };
    let bindings: Vec<_> = (0..2).map(binding).collect();
    let bindings = &bindings[..t.below(3) as usize];
    let layout = if t.chance(20) {
        DescriptorSetLayout::for_pushing(t.device(), bindings)
    } else {
        DescriptorSetLayout::new(t.device(), bindings)
    };
    t.add(|side| &side.set_layouts, layout?)
}

/// A set of this layout, new or not.
pub fn set_for(
    t: &mut Turn<'_>,
    layout: &DescriptorSetLayout,
) -> Outcome<Arc<(DescriptorSet, Needs)>> {
    if let Ok(found) =
        t.find(|side| &side.sets, |one| one.0.layout().bindings() == layout.bindings())
        && t.chance(50)
    {
        return Ok(found);
    }
    let all = Held::all(t, layout)?;
    let set = DescriptorSet::with(layout, &Held::descriptors(&all))?;
    Ok(t.keep(|side| &side.sets, (set, Held::needs(&all))))
}

fn set(t: &mut Turn<'_>) -> Outcome {
    let layout = t.any(|side| &side.set_layouts)?;
    match t.chance(20) {
        true => t.add(|side| &side.sets, (DescriptorSet::new(&layout)?, Vec::new())),
        false => set_for(t, &layout).map(drop),
    }
}

fn write(t: &mut Turn<'_>) -> Outcome {
    t.change(
        |side| &side.sets,
        |t, (set, _)| {
            set.set_name(t.name());
            let Some(&binding) = set.layout().bindings().first() else { return Ok(()) };
            let held = Held::new(t, binding.descriptor_type)?;
            Ok(set.write_array(
                t.or_wild(binding.binding),
                t.u32(2),
                vec![held.descriptor(); t.below(3) as usize],
            )?)
        },
    )
}

fn table(t: &mut Turn<'_>) -> Outcome {
    let info = TABLE.textures(t.or_wild(3)).buffers(t.or_wild(3));
    let table = BindlessTable::new(t.queue(), info)?;
    t.add(|side| &side.tables, table)
}

fn insert(t: &mut Turn<'_>) -> Outcome {
    let kind = t.pick(&[
        DescriptorType::SAMPLED_IMAGE,
        DescriptorType::SAMPLER,
        DescriptorType::STORAGE_BUFFER,
    ]);
    let slot = t.any(|side| &side.tables)?.insert(Held::new(t, kind)?.descriptor())?;
    t.add(|side| &side.slots, slot)
}

/// Lends the source of a structure of the top or the bottom level.
fn with_source<T>(
    t: &mut Turn<'_>,
    is_top: bool,
    then: impl FnOnce(&mut Turn<'_>, StructureSource<'_>) -> Outcome<T>,
) -> Outcome<T> {
    if is_top != t.is_wild() {
        let bottom = t.find(|side| &side.structures, |one| !one.is_top_level())?;
        let flags = one_of!(t, GeometryInstanceFlags: FORCE_OPAQUE TRIANGLE_FACING_CULL_DISABLE);
        let columns = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0; 3]]
            .map(|column| column.map(|one| t.float(one)));
        let instance =
            GeometryInstance::new(&bottom).custom_index(t.u32(9)).flags(flags).transform(columns);
        let instances = vec![instance; t.pick(&[0, 2, 2, 2, 2, 40])];
        return then(t, (&instances).into());
    }
    let buffer = t.arguments(Geometry::USAGE)?;
    let mut geometry = Geometry::triangles(&buffer, t.bytes(0)..t.bytes(144))
        .flags(one_of!(t, GeometryFlags: OPAQUE));
    match t.below(10) {
        0 => geometry = geometry.format(t.format()).stride(t.or_wild(16)),
        1 => {
            geometry =
                geometry.indices(&buffer, t.bytes(0)..t.bytes(24), one_of!(t, IndexType: UINT32))
        }
        _ => {}
    }
    let geometries = vec![geometry; t.pick(&[0, 1, 1, 1, 1, 1, 2])];
    then(t, (&geometries).into())
}

/// Lends a build or an update of any structure.
pub fn with_build(t: &mut Turn<'_>, then: impl FnOnce(&[StructureBuild<'_>])) -> Outcome {
    let structure = t.any(|side| &side.structures)?;
    with_source(t, structure.is_top_level(), |t, source| {
        let build = if t.chance(50) {
            StructureBuild::new(&structure, source)
        } else {
            StructureBuild::update(&structure, source)
        };
        then(&vec![build; t.or_wild(1) as usize % 3]);
        Ok(())
    })
}

fn structure(t: &mut Turn<'_>) -> Outcome {
    let (flags, is_top) = (
        some_of!(t, StructureFlags: ALLOW_UPDATE ALLOW_UPDATE ALLOW_COMPACTION PREFER_FAST_TRACE),
        t.chance(50),
    );
    let structure = with_source(t, is_top, |t, source| {
        Ok(match t.below(8) {
            0 => AccelerationStructure::new(t.device(), source, flags),
            1 => AccelerationStructure::for_instances(t.device(), t.or_wild(2), flags),
            _ => t.queue().build_structure(source, flags),
        }?)
    })?;
    t.add(|side| &side.structures, structure)
}

fn compact(t: &mut Turn<'_>) -> Outcome {
    let one = t.any(|side| &side.structures)?;
    let started = t.queue().start_compaction(&vec![&*one; t.below(3) as usize])?;
    if !crate::rig::can_execute("finishing a compaction") {
        return Ok(());
    }
    started.finish()?.into_iter().try_for_each(|new| t.add(|side| &side.structures, new))
}
