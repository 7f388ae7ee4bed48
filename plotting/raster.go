package plotting

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"slices"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

// Renderer draws charts into images. It reuses its memory, so one goroutine at a time
// may use it. Its zero value is ready to use.
type Renderer struct {
	// Font is a TrueType file, set before the first Draw. Without a readable one, the Go font is used.
	Font []byte

	geometry geometry
	raster   raster
	scale    float64 // of raster.face
}

// Draw fills the image with the charts, one above the other, and returns a frame for each.
// Where the image is too small for them, the frames are empty.
func (r *Renderer) Draw(into *image.RGBA, look Look, charts ...Chart) []Frame {
	r.raster.begin(into)
	return r.drawing(&r.raster, look).stack(into.Rect, charts)
}

func (r *Renderer) drawing(on surface, look Look) drawing {
	scale := 1.0
	if look.Scale > 0 {
		scale = min(max(look.Scale, 0.25), 16)
	}
	if scale != r.scale {
		parsed, err := opentype.Parse(r.Font)
		if err != nil {
			parsed, _ = opentype.Parse(goregular.TTF) // compiled in, so it parses
		}
		r.raster.face, _ = opentype.NewFace(parsed, &opentype.FaceOptions{Size: textSize * scale, DPI: 72}) // it never fails
		r.scale, r.raster.textSize = scale, textSize*scale
	}
	width := func(text string) float64 { return float64(font.MeasureString(r.raster.face, text)) / 64 }
	return drawing{surface: on, palette: look.palette(), geometry: &r.geometry, scale: scale, width: width, comma: look.Comma}
}

// baseline is how far a text's baseline lies below its middle, as a share of the font's size.
const baseline = 0.36

// raster is the surface of pixels. A shape is gathered in cover and then painted once, so
// that it does not darken where it overlaps itself.
type raster struct {
	image    *image.RGBA
	face     font.Face
	textSize float64
	cover    []uint8  // one to a pixel of the image; all 0 between shapes
	touched  [][2]int // for each row, the columns from and to which cover is in use
}

func (r *raster) begin(into *image.RGBA) {
	size := into.Rect.Size()
	r.image = into
	r.cover = slices.Grow(r.cover[:0], size.X*size.Y)[:size.X*size.Y]
	r.touched = r.touched[:0]
	for range size.Y {
		r.touched = append(r.touched, [2]int{size.X, 0})
	}
}

// row returns the cover of row y, from column from up to column to, as far as the image has it, and its first column.
func (r *raster) row(y, from, to int) ([]uint8, int) {
	bounds := r.image.Rect
	y, from, to = y-bounds.Min.Y, max(from, bounds.Min.X)-bounds.Min.X, min(to, bounds.Max.X)-bounds.Min.X
	if y < 0 || y >= len(r.touched) || from >= to {
		return nil, 0
	}
	r.touched[y] = [2]int{min(r.touched[y][0], from), max(r.touched[y][1], to)}
	return r.cover[y*bounds.Dx():][from:to], from + bounds.Min.X
}

func (r *raster) paint(ink color.RGBA, opacity float64) {
	width, strength := r.image.Rect.Dx(), uint32(opacity*256)
	for y, used := range r.touched {
		if used[0] >= used[1] {
			continue
		}
		cover, pixels := r.cover[y*width:][used[0]:used[1]], r.image.Pix[y*r.image.Stride+4*used[0]:]
		for x, share := range cover {
			if share == 0 {
				continue
			}
			p := (*[4]uint8)(pixels[4*x:])
			if a := uint32(share) * strength >> 8; a == 255 {
				*p = [4]uint8{ink.R, ink.G, ink.B, 255}
			} else {
				p[0], p[1], p[2] = mix(p[0], ink.R, a), mix(p[1], ink.G, a), mix(p[2], ink.B, a)
			}
		}
		clear(cover)
		r.touched[y] = [2]int{width, 0}
	}
}

func mix(under, over uint8, share uint32) uint8 {
	return uint8((uint32(under)*(255-share) + uint32(over)*share) / 255)
}

// coverage turns a share of a pixel, which may lie beyond 0 and 1, into a byte.
func coverage(share float64) uint8 { return uint8(min(max(int(share*255), 0), 255)) }

func (r *raster) box(area image.Rectangle, ink color.RGBA, opacity float64) {
	if opacity == 1 {
		draw.Draw(r.image, area, image.NewUniform(ink), image.Point{}, draw.Src)
		return
	}
	draw.Draw(r.image, area, image.NewUniform(color.NRGBA{ink.R, ink.G, ink.B, coverage(opacity)}), image.Point{}, draw.Over)
}

func (r *raster) stroke(path []Point, width float64, ink color.RGBA) {
	for i := 1; i < len(path); i++ {
		if !path[i-1].isPenUp() && !path[i].isPenUp() {
			r.segment(path[i-1], path[i], width/2+0.5)
		}
	}
	r.paint(ink, 1)
}

// segment covers each pixel by its distance from the line, which fades out at reach. That rounds the ends and the joints.
func (r *raster) segment(a, b Point, reach float64) {
	if a.Y > b.Y {
		a, b = b, a
	}
	dx, dy := b.X-a.X, b.Y-a.Y
	perSquare := 1 / max(dx*dx+dy*dy, 1e-12)
	for y := int(math.Floor(a.Y - reach)); float64(y) < b.Y+reach; y++ {
		down := float64(y) + 0.5 - a.Y
		if dx == 0 && down > 0 && down < dy-1 {
			y = r.upright(a.X, y, int(b.Y), reach) - 1
			continue
		}
		from, to := a.X, b.X
		if dy > 1 {
			from, to = a.X+dx*max(down-reach, 0)/dy, a.X+dx*min(down+reach, dy)/dy
		}
		cover, first := r.row(y, int(math.Floor(min(from, to)-reach+0.5)), int(max(from, to)+reach+0.5))
		for i := range cover {
			across := float64(first+i) + 0.5 - a.X
			along := min(max((across*dx+down*dy)*perSquare, 0), 1)
			x, y := across-along*dx, down-along*dy
			cover[i] = max(cover[i], coverage(reach-math.Sqrt(x*x+y*y)))
		}
	}
}

// upright covers the rows of a vertical line, which are all alike. Dense data consist of little else. It returns bottom.
func (r *raster) upright(x float64, top, bottom int, reach float64) int {
	bounds := r.image.Rect
	from, to := max(int(x-reach+0.5), bounds.Min.X)-bounds.Min.X, min(int(x+reach+0.5), bounds.Max.X)-bounds.Min.X
	first, end, width := max(top-bounds.Min.Y, 0), min(bottom-bounds.Min.Y, bounds.Dy()), bounds.Dx()
	if from >= to || first >= end {
		return max(bottom, top+1)
	}
	for y := range r.touched[first:end] {
		used := &r.touched[first+y]
		used[0], used[1] = min(used[0], from), max(used[1], to)
	}
	cover := r.cover[:end*width]
	for column := from; column < to; column++ {
		share := coverage(reach - math.Abs(float64(column+bounds.Min.X)+0.5-x))
		for i := first*width + column; i < len(cover); i += width {
			if cover[i] < share {
				cover[i] = share
			}
		}
	}
	return bottom
}

func (r *raster) marks(at []Point, shape marker, ink color.RGBA, opacity float64) {
	half := int(1.3*shape.radius + 0.5)
	side := 2*half + 1
	outline := vector.NewRasterizer(side, side)
	to := outline.MoveTo
	for _, corner := range shape.outline() {
		to(float32(corner.X)+float32(side)/2, float32(corner.Y)+float32(side)/2)
		to = outline.LineTo
	}
	outline.ClosePath()
	stamp := image.NewAlpha(image.Rect(0, 0, side, side))
	outline.Draw(stamp, stamp.Rect, image.Opaque, image.Point{})
	for _, p := range at {
		left, top := int(p.X)-half, int(p.Y)-half
		for y := range side {
			if cover, first := r.row(top+y, left, left+side); cover != nil {
				for i, share := range stamp.Pix[y*side+first-left:][:len(cover)] {
					cover[i] = uint8(max(uint32(cover[i]), uint32(share)))
				}
			}
		}
	}
	r.paint(ink, opacity)
}

func (r *raster) columns(left int, rows []Range, ink color.RGBA, opacity float64) {
	for i, span := range rows {
		if span.Min > span.Max {
			continue
		}
		top, bottom := int(math.Floor(span.Min)), int(math.Floor(span.Max))
		for _, y := range [...]int{top, bottom} {
			if cover, _ := r.row(y, left+i, left+i+1); cover != nil {
				cover[0] = coverage(min(span.Max, float64(y+1)) - max(span.Min, float64(y)))
			}
		}
		r.upright(float64(left+i)+0.5, top+1, bottom, 1)
	}
	r.paint(ink, opacity)
}

func (r *raster) text(words string, at Point, anchor float64, ink color.RGBA) {
	pen := font.Drawer{Dst: r.image, Src: image.NewUniform(ink), Face: r.face}
	left := at.X - anchor*float64(pen.MeasureString(words))/64
	pen.Dot = fixed.P(int(math.Round(left)), int(math.Round(at.Y+baseline*r.textSize)))
	pen.DrawString(words)
}
