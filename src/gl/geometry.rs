//! Indexed triangles: a vertex array with its two buffers.

use std::marker::PhantomData;
use std::ops::Range;

use bytemuck::Pod;
use glow::HasContext;

use super::{Gpu, add};
use crate::Error;

/// One vertex input. They follow each other in the vertex, and take locations 0, 1, 2 and so on.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Attribute {
    Floats(i32),
    /// Four bytes read as 0 to 1.
    Fractions,
    /// Four bytes read as 0 to 255.
    Bytes,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Primitive {
    Triangles,
    Lines,
}

/// Indices have 16 bits, unless a user's mesh may need more.
pub(crate) struct Geometry<V, I = u16> {
    gpu: Gpu,
    array: glow::VertexArray,
    /// Vertices, then indices.
    buffers: [glow::Buffer; 2],
    bytes: usize,
    indices: usize,
    types: PhantomData<(V, I)>,
}

impl<V: Pod, I: Pod + Ord + Into<u32>> Geometry<V, I> {
    pub fn new(gpu: &Gpu, layout: &[Attribute]) -> Result<Self, Error> {
        let gl = &gpu.gl;
        unsafe {
            let array = gpu.made(gl.create_vertex_array())?;
            let buffers = [gpu.made(gl.create_buffer())?, gpu.made(gl.create_buffer())?];
            gpu.bind_vertex_array(array);
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(buffers[0]));
            gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(buffers[1]));
            let mut offset = 0;
            for (location, attribute) in (0..).zip(layout) {
                let (count, kind, bytes) = match *attribute {
                    Attribute::Floats(count) => (count, glow::FLOAT, count * 4),
                    Attribute::Fractions | Attribute::Bytes => (4, glow::UNSIGNED_BYTE, 4),
                };
                gl.enable_vertex_attrib_array(location);
                gl.vertex_attrib_pointer_f32(
                    location,
                    count,
                    kind,
                    matches!(attribute, Attribute::Fractions),
                    size_of::<V>() as i32,
                    offset,
                );
                offset += bytes;
            }
            assert_eq!(offset as usize, size_of::<V>());
            Ok(Self { gpu: gpu.clone(), array, buffers, bytes: 0, indices: 0, types: PhantomData })
        }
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

    /// The buffers get new storage, so this never waits for a draw of the old content.
    pub fn replace(&mut self, vertices: &[V], indices: &[I]) {
        assert!(indices.iter().copied().max().is_none_or(|last| (last.into() as usize) < vertices.len()));
        let bytes = size_of_val(vertices) + size_of_val(indices);
        self.gpu.resized(std::mem::replace(&mut self.bytes, bytes), bytes);
        self.indices = indices.len();
        add(&self.gpu.uploaded, bytes);
        self.gpu.bind_vertex_array(self.array);
        let (gl, usage) = (&self.gpu.gl, glow::STATIC_DRAW);
        unsafe {
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(self.buffers[0]));
            gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytemuck::cast_slice(vertices), usage);
            gl.buffer_data_u8_slice(glow::ELEMENT_ARRAY_BUFFER, bytemuck::cast_slice(indices), usage);
        }
    }

    /// The GPU memory that it holds.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn draw(&self) {
        self.draw_instances(0..self.indices, 1);
    }

    pub fn draw_part(&self, primitive: Primitive, indices: Range<usize>) {
        let mode = if primitive == Primitive::Lines { glow::LINES } else { glow::TRIANGLES };
        self.submit(mode, indices, 1);
    }

    /// Draws `count` copies, told apart by `gl_InstanceID`: OpenGL 3.1 has no instanced attributes.
    pub fn draw_instances(&self, indices: Range<usize>, count: usize) {
        self.submit(glow::TRIANGLES, indices, count);
    }

    fn submit(&self, mode: u32, indices: Range<usize>, instances: usize) {
        assert!(indices.end <= self.indices);
        if indices.is_empty() || instances == 0 {
            return;
        }
        add(&self.gpu.draw_calls, 1);
        if mode == glow::TRIANGLES {
            add(&self.gpu.triangles, indices.len() / 3 * instances);
        }
        let (gl, count, offset) =
            (&self.gpu.gl, indices.len() as i32, (indices.start * size_of::<I>()) as i32);
        let kind = if size_of::<I>() == 2 { glow::UNSIGNED_SHORT } else { glow::UNSIGNED_INT };
        self.gpu.bind_vertex_array(self.array);
        unsafe {
            match instances {
                1 => gl.draw_elements(mode, count, kind, offset),
                _ => gl.draw_elements_instanced(mode, count, kind, offset, instances as i32),
            }
        }
    }
}

impl<V, I> Drop for Geometry<V, I> {
    fn drop(&mut self) {
        self.gpu.bindings.forget();
        self.gpu.resized(self.bytes, 0);
        unsafe {
            self.gpu.gl.delete_vertex_array(self.array);
            self.buffers.iter().for_each(|&buffer| self.gpu.gl.delete_buffer(buffer));
        }
    }
}
