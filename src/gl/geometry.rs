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
    /// Two 16-bit values read as 0 to 1.
    Fractions,
    /// Four bytes read as 0 to 1.
    Bytes,
}

pub(crate) struct Geometry<V> {
    gpu: Gpu,
    array: glow::VertexArray,
    /// Vertices, then indices.
    buffers: [glow::Buffer; 2],
    bytes: usize,
    indices: usize,
    vertex: PhantomData<V>,
}

impl<V: Pod> Geometry<V> {
    pub fn new(gpu: &Gpu, layout: &[Attribute]) -> Result<Self, Error> {
        let gl = &gpu.gl;
        unsafe {
            let array = gpu.made(gl.create_vertex_array())?;
            let buffers = [gpu.made(gl.create_buffer())?, gpu.made(gl.create_buffer())?];
            gl.bind_vertex_array(Some(array));
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(buffers[0]));
            gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(buffers[1]));
            let mut offset = 0;
            for (location, attribute) in (0..).zip(layout) {
                let (count, kind, bytes) = match *attribute {
                    Attribute::Floats(count) => (count, glow::FLOAT, count * 4),
                    Attribute::Fractions => (2, glow::UNSIGNED_SHORT, 4),
                    Attribute::Bytes => (4, glow::UNSIGNED_BYTE, 4),
                };
                gl.enable_vertex_attrib_array(location);
                gl.vertex_attrib_pointer_f32(
                    location,
                    count,
                    kind,
                    kind != glow::FLOAT,
                    size_of::<V>() as i32,
                    offset,
                );
                offset += bytes;
            }
            assert_eq!(offset as usize, size_of::<V>());
            Ok(Self { gpu: gpu.clone(), array, buffers, bytes: 0, indices: 0, vertex: PhantomData })
        }
    }

    /// Geometry that never changes.
    pub fn fixed(gpu: &Gpu, layout: &[Attribute], vertices: &[V], indices: &[u32]) -> Result<Self, Error> {
        let mut geometry = Self::new(gpu, layout)?;
        geometry.store(vertices, indices, glow::STATIC_DRAW);
        Ok(geometry)
    }

    /// Replaces the content. The driver may still be drawing the old one, and need not wait for that.
    pub fn stream(&mut self, vertices: &[V], indices: &[u32]) {
        self.store(vertices, indices, glow::STREAM_DRAW);
    }

    fn store(&mut self, vertices: &[V], indices: &[u32], usage: u32) {
        assert!(indices.iter().max().is_none_or(|&last| (last as usize) < vertices.len()));
        let bytes = size_of_val(vertices) + size_of_val(indices);
        self.gpu.resized(std::mem::replace(&mut self.bytes, bytes), bytes);
        self.indices = indices.len();
        let gl = &self.gpu.gl;
        unsafe {
            gl.bind_vertex_array(Some(self.array));
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(self.buffers[0]));
            gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytemuck::cast_slice(vertices), usage);
            gl.buffer_data_u8_slice(glow::ELEMENT_ARRAY_BUFFER, bytemuck::cast_slice(indices), usage);
        }
    }

    pub fn draw(&self) {
        self.draw_part(0..self.indices);
    }

    pub fn draw_part(&self, indices: Range<usize>) {
        self.submit(glow::TRIANGLES, indices, 1);
    }

    /// Draws `count` copies, told apart by `gl_InstanceID`: OpenGL 3.1 has no instanced attributes.
    pub fn draw_instances(&self, count: usize) {
        self.submit(glow::TRIANGLES, 0..self.indices, count);
    }

    /// Takes the indices in pairs.
    pub fn draw_lines(&self) {
        self.submit(glow::LINES, 0..self.indices, 1);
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
        let (gl, count, offset) = (&self.gpu.gl, indices.len() as i32, indices.start as i32 * 4);
        unsafe {
            gl.bind_vertex_array(Some(self.array));
            match instances {
                1 => gl.draw_elements(mode, count, glow::UNSIGNED_INT, offset),
                _ => gl.draw_elements_instanced(mode, count, glow::UNSIGNED_INT, offset, instances as i32),
            }
        }
    }
}

impl<V> Drop for Geometry<V> {
    fn drop(&mut self) {
        self.gpu.resized(self.bytes, 0);
        unsafe {
            self.gpu.gl.delete_vertex_array(self.array);
            self.buffers.iter().for_each(|&buffer| self.gpu.gl.delete_buffer(buffer));
        }
    }
}
