//! Indexed triangles: a vertex array with its two buffers.

use std::marker::PhantomData;
use std::ops::Range;

use bytemuck::Pod;
use glow::HasContext;

use super::{Gpu, tally};
use crate::Error;

/// One input of a vertex shader. The attributes of a layout follow each other in the vertex without gaps, and take
/// locations 0, 1, 2 and so on.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Attribute {
    /// This many floats, from 1 to 4.
    Floats(i32),
    /// Four bytes read as 0 to 1.
    Fractions,
    /// Four bytes read as 0 to 255.
    Bytes,
    /// Four bytes read as -128 to 127.
    SignedBytes,
}

impl Attribute {
    fn components(self) -> i32 {
        match self {
            Self::Floats(count) => count,
            Self::Fractions | Self::Bytes | Self::SignedBytes => 4,
        }
    }

    fn component_type(self) -> u32 {
        match self {
            Self::Floats(_) => glow::FLOAT,
            Self::Fractions | Self::Bytes => glow::UNSIGNED_BYTE,
            Self::SignedBytes => glow::BYTE,
        }
    }

    fn size_in_bytes(self) -> i32 {
        match self {
            Self::Floats(count) => count * size_of::<f32>() as i32,
            Self::Fractions | Self::Bytes | Self::SignedBytes => 4,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Primitive {
    Triangles,
    Lines,
}

/// Vertices of type `V` and indices of type `I` on the GPU. Indices have 16 bits, except where a user's mesh may
/// need more.
pub(crate) struct Geometry<V, I = u16> {
    gpu: Gpu,
    vertex_array: glow::VertexArray,
    vertex_buffer: glow::Buffer,
    index_buffer: glow::Buffer,
    /// The memory of both buffers, in bytes.
    bytes: usize,
    index_count: usize,
    types: PhantomData<(V, I)>,
}

impl<V: Pod, I: Pod + Ord + Into<u32>> Geometry<V, I> {
    /// Empty geometry. The attributes of `layout` must add up to the size of `V`.
    pub fn new(gpu: &Gpu, layout: &[Attribute]) -> Result<Self, Error> {
        let gl = &gpu.gl;
        let vertex_array = gpu.made(unsafe { gl.create_vertex_array() })?;
        let vertex_buffer = gpu.made(unsafe { gl.create_buffer() })?;
        let index_buffer = gpu.made(unsafe { gl.create_buffer() })?;
        gpu.bind_vertex_array(vertex_array);
        unsafe {
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(vertex_buffer));
            gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(index_buffer));
        }
        let stride = size_of::<V>() as i32;
        let mut offset = 0;
        for (location, attribute) in (0..).zip(layout) {
            let is_normalised = matches!(attribute, Attribute::Fractions);
            unsafe {
                gl.enable_vertex_attrib_array(location);
                gl.vertex_attrib_pointer_f32(
                    location,
                    attribute.components(),
                    attribute.component_type(),
                    is_normalised,
                    stride,
                    offset,
                );
            }
            offset += attribute.size_in_bytes();
        }
        assert_eq!(offset, stride);
        Ok(Self {
            gpu: gpu.clone(),
            vertex_array,
            vertex_buffer,
            index_buffer,
            bytes: 0,
            index_count: 0,
            types: PhantomData,
        })
    }

    /// Geometry that never changes.
    pub fn fixed(gpu: &Gpu, layout: &[Attribute], vertices: &[V], indices: &[I]) -> Result<Self, Error> {
        let mut geometry = Self::new(gpu, layout)?;
        geometry.replace(vertices, indices);
        Ok(geometry)
    }

    /// One triangle of no size, which draws nothing.
    pub fn degenerate(gpu: &Gpu, layout: &[Attribute]) -> Result<Self, Error> {
        Self::fixed(gpu, layout, &[V::zeroed()], &[I::zeroed(); 3])
    }

    /// Replaces all vertices and indices. The buffers get new storage, so this never waits for a draw of the old
    /// content. Every index must name one of the `vertices`.
    pub fn replace(&mut self, vertices: &[V], indices: &[I]) {
        let highest_index = indices.iter().copied().max();
        assert!(highest_index.is_none_or(|highest| (highest.into() as usize) < vertices.len()));
        let bytes = size_of_val(vertices) + size_of_val(indices);
        if bytes == 0 && self.bytes == 0 {
            return;
        }
        self.gpu.record_resize(self.bytes, bytes);
        self.bytes = bytes;
        self.index_count = indices.len();
        tally(&self.gpu.uploaded, bytes);
        // Binding the vertex array also binds the index buffer.
        self.gpu.bind_vertex_array(self.vertex_array);
        let gl = &self.gpu.gl;
        let usage = glow::STATIC_DRAW;
        unsafe {
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(self.vertex_buffer));
            gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytemuck::cast_slice(vertices), usage);
            gl.buffer_data_u8_slice(glow::ELEMENT_ARRAY_BUFFER, bytemuck::cast_slice(indices), usage);
        }
    }

    /// The GPU memory that the geometry holds, in bytes.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Draws all indices as triangles.
    pub fn draw(&self) {
        self.draw_instances(0..self.index_count, 1);
    }

    /// Draws a range of the indices.
    pub fn draw_part(&self, primitive: Primitive, indices: Range<usize>) {
        let mode = if primitive == Primitive::Lines { glow::LINES } else { glow::TRIANGLES };
        self.submit(mode, indices, 1);
    }

    /// Draws `count` copies of a range of the indices, as triangles. A shader tells the copies apart by
    /// `gl_InstanceID`, since OpenGL 3.1 has no instanced attributes.
    pub fn draw_instances(&self, indices: Range<usize>, count: usize) {
        self.submit(glow::TRIANGLES, indices, count);
    }

    /// Makes and tallies one draw call, unless there is nothing to draw.
    fn submit(&self, mode: u32, indices: Range<usize>, instances: usize) {
        assert!(indices.end <= self.index_count);
        if indices.is_empty() || instances == 0 {
            return;
        }
        tally(&self.gpu.draw_calls, 1);
        if mode == glow::TRIANGLES {
            tally(&self.gpu.triangles, indices.len() / 3 * instances);
        }
        let gl = &self.gpu.gl;
        let count = indices.len() as i32;
        let byte_offset = (indices.start * size_of::<I>()) as i32;
        let index_type = if size_of::<I>() == 2 { glow::UNSIGNED_SHORT } else { glow::UNSIGNED_INT };
        self.gpu.bind_vertex_array(self.vertex_array);
        unsafe {
            match instances {
                1 => gl.draw_elements(mode, count, index_type, byte_offset),
                _ => gl.draw_elements_instanced(mode, count, index_type, byte_offset, instances as i32),
            }
        }
    }
}

impl<V, I> Drop for Geometry<V, I> {
    fn drop(&mut self) {
        self.gpu.bindings.forget();
        self.gpu.record_resize(self.bytes, 0);
        unsafe {
            self.gpu.gl.delete_vertex_array(self.vertex_array);
            self.gpu.gl.delete_buffer(self.vertex_buffer);
            self.gpu.gl.delete_buffer(self.index_buffer);
        }
    }
}
