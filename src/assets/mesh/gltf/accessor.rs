//! Reads an accessor: a table of numbers of any type, which may be sparse (glTF 3.6.2).

use std::borrow::Cow;

use super::buffers::Buffers;
use super::compression::DracoMesh;
use super::document::{self, Sparse, Whole, item};

/// How one number is stored.
#[derive(Clone, Copy, PartialEq)]
enum ComponentType {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl ComponentType {
    fn from_code(code: Whole) -> Result<Self, String> {
        Ok(match code.0 {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return Err(format!("glTF has no `componentType` {code}")),
        })
    }

    fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// The number that stands for 1 in a normalised accessor. Floats are never normalised.
    fn unit(self) -> Option<f64> {
        match self {
            Self::I8 => Some(i8::MAX.into()),
            Self::U8 => Some(u8::MAX.into()),
            Self::I16 => Some(i16::MAX.into()),
            Self::U16 => Some(u16::MAX.into()),
            Self::U32 | Self::F32 => None,
        }
    }

    /// The number at the start of `bytes`.
    fn read(self, bytes: &[u8]) -> f64 {
        match self {
            Self::I8 => bytes[0].cast_signed().into(),
            Self::U8 => bytes[0].into(),
            Self::I16 => i16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U16 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U32 => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
            Self::F32 => f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
        }
    }
}

/// How rows of numbers lie in a buffer view.
#[derive(Clone, Copy)]
struct Layout {
    view: Whole,
    offset: usize,
    rows: usize,
    components: usize,
    component_type: ComponentType,
}

/// Rows of numbers, all of which lie within `bytes`.
struct Table<'a> {
    bytes: Cow<'a, [u8]>,
    /// From the start of one row to the start of the next, in bytes.
    stride: usize,
    component_type: ComponentType,
}

impl<'a> Table<'a> {
    fn open(buffers: &'a Buffers, layout: Layout) -> Result<Self, String> {
        let Layout { view, offset, rows, components, component_type } = layout;
        let bytes = buffers.view(view)?;
        let row_bytes = components * component_type.bytes();
        let own_stride = buffers.document.buffer_views[view.0].byte_stride.filter(|stride| stride.0 > 0);
        let stride = own_stride.map_or(row_bytes, |stride| stride.0);
        let length =
            rows.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(row_bytes));
        let bytes = bytes.get(offset..).and_then(|rest| rest.get(..length)).ok_or_else(|| {
            format!("its {rows} elements reach past the {} bytes of `bufferViews[{view}]`", bytes.len())
        })?;
        Ok(Self { bytes: bytes.into(), stride, component_type })
    }

    fn number(&self, row: usize, component: usize) -> f64 {
        self.component_type.read(&self.bytes[row * self.stride + component * self.component_type.bytes()..])
    }
}

/// The rows of a sparse accessor that differ from its base.
struct Replacements<'a> {
    /// Which rows are replaced, in rising order.
    rows: Vec<u32>,
    values: Table<'a>,
}

pub(super) struct Accessor<'a> {
    /// The number of rows.
    pub count: usize,
    /// The numbers in each row.
    pub components: usize,
    /// Whether whole numbers stand for fractions, from 0 or -1 to 1.
    pub is_normalised: bool,
    component_type: ComponentType,
    /// `None` for an accessor without a buffer view, which holds zeros.
    base: Option<Table<'a>>,
    replacements: Option<Replacements<'a>>,
}

impl<'a> Accessor<'a> {
    /// `shapes` are the values of `type` that the caller can use, such as "VEC3".
    pub fn open(buffers: &'a Buffers, index: Whole, shapes: &[&str]) -> Result<Self, String> {
        let json = item(&buffers.document.accessors, "accessors", index)?;
        let opened = Self::of_zeros(json, shapes).and_then(|zeros| zeros.filled(buffers, json));
        opened.map_err(|cause| format!("`accessors[{index}]`: {cause}"))
    }

    /// Like [`Self::open`], for an accessor whose numbers are the attribute `id` of a compressed `mesh`.
    pub fn open_in_draco(
        buffers: &Buffers,
        index: Whole,
        shapes: &[&str],
        mesh: &DracoMesh,
        id: Whole,
    ) -> Result<Self, String> {
        let json = item(&buffers.document.accessors, "accessors", index)?;
        let zeros = Self::of_zeros(json, shapes).map_err(|cause| format!("`accessors[{index}]`: {cause}"))?;
        let numbers = mesh.attribute(id, zeros.components);
        let numbers = numbers.ok_or_else(|| format!("its Draco data has no attribute {id}"))?;
        let table = Table {
            bytes: numbers.into_iter().flat_map(f32::to_le_bytes).collect(),
            stride: zeros.components * size_of::<f32>(),
            component_type: ComponentType::F32,
        };
        Ok(Self { count: mesh.vertex_count(), base: Some(table), ..zeros })
    }

    fn of_zeros(json: &document::Accessor, shapes: &[&str]) -> Result<Self, String> {
        if !shapes.contains(&json.shape.as_str()) {
            return Err(format!("its `type` is {:?}, where {} is needed", json.shape, shapes.join(" or ")));
        }
        let components = match json.shape.as_str() {
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" => 4,
            "MAT4" => 16,
            _ => 1,
        };
        Ok(Self {
            count: json.count.0,
            components,
            is_normalised: json.normalized,
            component_type: ComponentType::from_code(json.component_type)?,
            base: None,
            replacements: None,
        })
    }

    fn filled(self, buffers: &'a Buffers, json: &document::Accessor) -> Result<Self, String> {
        let offset = json.byte_offset.unwrap_or_default();
        let base =
            json.buffer_view.map(|view| Table::open(buffers, self.layout(view, offset))).transpose()?;
        let replacements =
            json.sparse.as_ref().map(|sparse| self.read_sparse(buffers, sparse)).transpose()?;
        Ok(Self { base, replacements, ..self })
    }

    fn layout(&self, view: Whole, offset: Whole) -> Layout {
        let Self { count, components, component_type, .. } = *self;
        Layout { view, offset: offset.0, rows: count, components, component_type }
    }

    fn read_sparse(&self, buffers: &'a Buffers, sparse: &Sparse) -> Result<Replacements<'a>, String> {
        let Sparse { count: Whole(count), indices, values } = sparse;
        buffers.budget.spend_numbers(*count)?;
        let values_layout = Layout { rows: *count, ..self.layout(values.buffer_view, values.byte_offset) };
        let indices_layout = Layout {
            view: indices.buffer_view,
            offset: indices.byte_offset.0,
            rows: *count,
            components: 1,
            component_type: ComponentType::from_code(indices.component_type)?,
        };
        let indices = Table::open(buffers, indices_layout)?;
        let rows: Vec<_> = (0..*count).map(|at| indices.number(at, 0) as u32).collect();
        if !rows.is_sorted() {
            return Err("its sparse indices are not in rising order".to_owned());
        }
        Ok(Replacements { rows, values: Table::open(buffers, values_layout)? })
    }

    /// The numbers of a `row` below `count`. Those past the accessor's `components` are 0.
    pub fn row<const N: usize>(&self, row: usize) -> [f64; N] {
        let replaced = self.replacements.as_ref().and_then(|replacements| {
            let at = replacements.rows.binary_search(&(row as u32)).ok()?;
            Some((&replacements.values, at))
        });
        let mut numbers = [0.0; N];
        let Some((table, row)) = replaced.or(self.base.as_ref().map(|base| (base, row))) else {
            return numbers;
        };
        let unit = self.component_type.unit().filter(|_| self.is_normalised);
        for (component, number) in numbers.iter_mut().enumerate().take(self.components) {
            let stored = table.number(row, component);
            *number = unit.map_or(stored, |unit| (stored / unit).max(-1.0));
        }
        numbers
    }
}
