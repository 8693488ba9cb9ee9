//! Pictures and animations. Fields are sampled on the page, so file sizes ignore the mesh.

mod body;
mod dots;
mod layout;
mod legend;
mod numbers;
mod outline;
mod palette;
mod path;
mod raster;
mod section;
mod streamlines;
#[cfg(test)]
mod tests;
mod view;

use super::tessellation::triangles;
use super::text::put;
use crate::fem::Point;
use crate::mesh::{Facet, Locator, Mesh};
use crate::post::Snapshot;
use dots::Dots;
use layout::{Layout, MARGIN};
use numbers::{digits_for, label};
use palette::Palette;
use path::{Line, Pixel};
use section::{Section, top_speed};
use std::collections::BTreeMap;

/// The width of the page, in pixels.
const WIDTH: f64 = 960.0;
/// The colour of lines and text.
const INK: &str = "#1b1f27";
/// The most frames in an animation. A longer series is sampled evenly.
pub(super) const MAX_FRAMES: usize = 60;
/// The seconds for which a frame is shown.
const FRAME_TIME: f64 = 0.1;
/// A few frames are slowed to fill this many seconds.
const SHORTEST_LOOP: f64 = 3.0;
/// The extra seconds for which the last frame is shown.
const PAUSE: f64 = 1.0;
/// About how many flat triangles make a 3D boundary look smooth.
const SMOOTH_TILES: f64 = 20_000.0;

/// What a picture spends its bytes on.
struct Detail {
    /// Of the sampling grid, in pixels.
    spacing: f64,
    bands: usize,
    shades: usize,
    tracers: usize,
}

const STILL: Detail = Detail { spacing: 2.5, bands: 20, shades: 48, tracers: 6000 };
const MOVING: Detail = Detail { spacing: 5.0, bands: 12, shades: 20, tracers: 1500 };

/// A picture of one state.
pub(crate) fn picture(snapshot: &Snapshot) -> String {
    document(&[snapshot], &STILL)
}

/// A looping animation of one frame or more. A viewer that cannot play it shows the last.
pub(super) fn animation(frames: &[Snapshot]) -> String {
    let count = frames.len().min(MAX_FRAMES);
    let pick = |k: usize| &frames[k * (frames.len() - 1) / (count - 1).max(1)];
    document(&(0..count).map(pick).collect::<Vec<_>>(), if count == 1 { &STILL } else { &MOVING })
}

fn document(frames: &[&Snapshot], detail: &Detail) -> String {
    let layout = Layout::new(frames, frames[frames.len() - 1]);
    let cut = |frame: &&Snapshot| -> Vec<Section> {
        let locator = Locator::new(&frame.mesh);
        let section = |view| Section::new(frame, &locator, view, detail.spacing);
        layout.sections.iter().map(section).collect()
    };
    let sections: Vec<_> = frames.iter().map(cut).collect();
    let dots = Dots::new(frames, detail.tracers);
    let pressures = sections.iter().flatten().flat_map(Section::pressures).collect();
    let palette = Palette::new(pressures, detail.bands, !dots.is_empty());

    let mut page = Page::default();
    let mut content = layout.backdrop.clone() + &legend::colour_bar(&palette, layout.footer);
    for (number, (frame, sections)) in frames.iter().zip(&sections).enumerate() {
        content += &opening(number, frames.len());
        if let Some(view) = &layout.body {
            let Detail { spacing, shades, .. } = *detail;
            content += &body::draw(&mut page, frame, view, &layout.sections, spacing, shades);
            content += &dots.draw(frame, |tracer, _| Some(view.pixel(tracer)));
        }
        for section in sections {
            content += &section.draw(&mut page, &palette, !dots.is_empty());
            content += &dots.draw(frame, |tracer, index| section.tracer_pixel(tracer, index));
        }
        content += &readings(frame, frames, layout.footer);
        content += "</g>\n";
    }
    let key_row = layout.footer + MARGIN + 12.0;
    content += &legend::key(frames, &dots, key_row);
    page.finish(&content, (key_row + legend::key_height(&dots)).ceil())
}

/// The start of a frame's group, with the times at which it shows.
fn opening(number: usize, count: usize) -> String {
    if count == 1 {
        return "<g>\n".into();
    }
    let each = FRAME_TIME.max(SHORTEST_LOOP / count as f64);
    let total = each * count as f64 + PAUSE;
    let [from, to] = [number, number + 1].map(|number| number as f64 * each / total);
    let (at_rest, values, times) = match number {
        0 => ("none", "inline;none", format!("0;{to:.4}")),
        _ if number + 1 == count => ("inline", "none;inline", format!("0;{from:.4}")),
        _ => ("none", "none;inline;none", format!("0;{from:.4};{to:.4}")),
    };
    format!(
        "<g display=\"{at_rest}\">\n<animate attributeName=\"display\" values=\"{values}\" \
         keyTimes=\"{times}\" calcMode=\"discrete\" dur=\"{total:.2}s\" \
         repeatCount=\"indefinite\"/>\n"
    )
}

/// The top speed and, if any has passed, the time.
fn readings(frame: &Snapshot, frames: &[&Snapshot], row: f64) -> String {
    let at = Pixel::new(WIDTH - MARGIN, row + 5.0);
    let mut text = match top_speed(frame) {
        0.0 => legend::text(at, "end", "no flow"),
        speed => legend::text(at, "end", &format!("top speed {}", label(speed, 3))),
    };
    if frames.iter().any(|frame| frame.time != 0.0) {
        let step = (frames[frames.len() - 1].time - frames[0].time).abs() / frames.len() as f64;
        let digits = if step > 0.0 { digits_for(frame.time.abs(), step) } else { 4 };
        let time = format!("time {}", label(frame.time, digits));
        text += &legend::text(at + Pixel::y() * 23.0, "end", &time);
    }
    text
}

/// The definitions that the drawing refers to.
#[derive(Default)]
struct Page {
    /// Each is named by its checksum, so that pictures in one web page do not take each other's.
    clips: BTreeMap<u32, String>,
}

impl Page {
    fn clipped(&mut self, shape: &[Line], content: &str) -> String {
        let data = path::data(shape);
        let name = crc32fast::hash(data.as_bytes());
        self.clips.insert(name, data);
        format!("<g clip-path=\"url(#meniscus-{name:x})\">\n{content}</g>\n")
    }

    fn finish(self, content: &str, height: f64) -> String {
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\" fill=\"none\" stroke-linejoin=\"round\" \
             font-family=\"Helvetica, Arial, sans-serif\" font-size=\"16\">\n<defs>\n\
             <pattern id=\"meniscus-hatch\" width=\"7\" height=\"7\" \
             patternUnits=\"userSpaceOnUse\" patternTransform=\"rotate(45)\">\
             <path d=\"M3.5 0v7\" stroke=\"#5b6270\" stroke-width=\"1.2\"/></pattern>\n"
        );
        for (name, data) in self.clips {
            put!(svg, "<clipPath id=\"meniscus-{name:x}\"><path d=\"{data}\"/></clipPath>\n");
        }
        svg + "</defs>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n"
            + content
            + "</svg>\n"
    }
}

/// The pieces along each edge of a 3D facet.
fn divisions(mesh: &Mesh) -> usize {
    (SMOOTH_TILES / mesh.facets.len() as f64).sqrt().clamp(2.0, 16.0) as usize
}

fn tiles(mesh: &Mesh) -> Vec<(&Facet, [Point; 3])> {
    triangles(mesh, divisions(mesh))
}
