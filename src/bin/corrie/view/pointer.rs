//! What the mouse is doing.

use corrie::platform::winit::event::MouseButton;
use corrie::platform::winit::keyboard::ModifiersState;

#[derive(Default)]
pub struct Pointer {
    /// The pointer's position in pixels, or `None` while the pointer is outside the window.
    pub position: Option<[f64; 2]>,
    /// The button whose drag is turning the camera.
    pub look_button: Option<MouseButton>,
    pub modifiers: ModifiersState,
}
