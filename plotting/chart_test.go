package plotting

import (
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func sampled(count int, f func(x float64) float64) []Point {
	points := make([]Point, count)
	for i := range points {
		x := float64(i) / float64(count-1)
		points[i] = Point{x, f(x)}
	}
	return points
}

func drawn(c Chart) (*image.RGBA, Frame) {
	sheet := image.NewRGBA(image.Rect(0, 0, 600, 400))
	return sheet, new(Renderer).Draw(sheet, Look{}, c)[0]
}

// inked reports whether a pixel at or next to a point is clearly blue, as the first ink is.
func inked(sheet *image.RGBA, f Frame, p Point) bool {
	at := f.Pixel(p)
	for i := range 9 {
		if c := sheet.RGBAAt(int(at.X)-1+i%3, int(at.Y)-1+i/3); int(c.B)-int(c.R) > 28 {
			return true
		}
	}
	return false
}

func TestTicksAreRoundAndShareTheirDecimals(t *testing.T) {
	for span, want := range map[Range][]string{
		{-0.25, 0.7}:       {"-0.2", "0.0", "0.2", "0.4", "0.6"},
		{0, 2500}:          {"0", "500", "1000", "1500", "2000", "2500"},
		{100.001, 100.004}: {"100.001", "100.002", "100.003", "100.004"},
		{0, 4e12}:          {"0e+00", "1e+12", "2e+12", "3e+12", "4e+12"},
	} {
		var got []string
		for _, tick := range ticks(span, roundStep(span, 5)) {
			got = append(got, tick.label)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%v has the ticks %v, want %v", span, got, want)
		}
	}
}

func TestEachStyleInksWhatItShouldAndNoMore(t *testing.T) {
	nan := math.NaN()
	for name, c := range map[string]struct {
		series  Series
		on, off Point
	}{
		"a line joins":        {Series{Points: []Point{{0, 0}, {1, 1}}}, Point{0.5, 0.5}, Point{0.5, 0.6}},
		"dots stay apart":     {Series{Style: Dots, Points: []Point{{0, 0}, {1, 1}}}, Point{1, 1}, Point{0.5, 0.5}},
		"NaN is a gap":        {Series{Points: []Point{{0, 0}, {0.2, 0.2}, {0.5, nan}, {0.8, 0.8}, {1, 1}}}, Point{0.9, 0.9}, Point{0.5, 0.5}},
		"a lone point shows":  {Series{Points: []Point{{0, nan}, {0.5, 0.5}, {1, nan}}}, Point{0.5, 0.5}, Point{0.6, 0.5}},
		"a band fills":        {Series{Style: Band, Points: []Point{{0, 0}, {1, 0.4}}, Upper: []float64{0.4, 0.8}}, Point{0.5, 0.55}, Point{0.5, 0.65}},
		"far ends are cut":    {Series{Points: []Point{{-1e6, -1e6}, {1e6, 1e6}}}, Point{0.5, 0.5}, Point{1.012, 1.012}},
		"outside is not bent": {Series{Points: []Point{{0, 0}, {0.1, 3}, {0.9, 3}, {1, 0}}}, Point{0.01, 0.3}, Point{0.5, 1}},
	} {
		sheet, f := drawn(Chart{X: Axis{Span: Range{0, 1}}, Y: Axis{Span: Range{0, 1}}, Series: []Series{c.series}})
		if !inked(sheet, f, c.on) || inked(sheet, f, c.off) {
			t.Errorf("%s: ink at %v is %v, and at %v is %v", name, c.on, inked(sheet, f, c.on), c.off, inked(sheet, f, c.off))
		}
	}
}

func TestDashesAlternateAroundCorners(t *testing.T) {
	got := slices.DeleteFunc(dashes([]Point{penUp, {0, 0}, {8, 0}, {8, 8}}, 4, 2), Point.isPenUp)
	if want := []Point{{0, 0}, {4, 0}, {6, 0}, {8, 0}, {8, 0}, {8, 2}, {8, 4}, {8, 8}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOneSpikeAmongManyPointsShows(t *testing.T) {
	points := sampled(100_000, func(float64) float64 { return 0 })
	points[50_001].Y, points[70_003].Y = 1, -1
	sheet, f := drawn(Chart{Series: []Series{{Points: points}}})
	if !inked(sheet, f, points[50_001]) || !inked(sheet, f, points[70_003]) || inked(sheet, f, Point{0.6, 0.5}) {
		t.Error("a spike is lost or smeared")
	}
}

func TestAxesFitTheirData(t *testing.T) {
	line := func(points ...Point) []Series { return []Series{{Points: points}} }
	for name, c := range map[string]struct {
		chart Chart
		x, y  Range
	}{
		"empty":      {Chart{}, Range{0, 1}, Range{0, 1}},
		"only NaN":   {Chart{Series: line(Point{1, math.NaN()}, Point{math.Inf(1), 1})}, Range{0, 1}, Range{0, 1}},
		"zero":       {Chart{Series: line(Point{0, 0}, Point{2, 0})}, Range{0, 2}, Range{-1, 1}},
		"constant":   {Chart{Series: line(Point{0, 50}, Point{2, 50})}, Range{0, 2}, Range{45, 55}},
		"least span": {Chart{Y: Axis{LeastSpan: 8}, Series: line(Point{0, 49}, Point{2, 51})}, Range{0, 2}, Range{46, 54}},
		"target":     {Chart{Target: &Target{Value: 10, Tolerance: 2}, Series: line(Point{0, 0}, Point{2, 5})}, Range{0, 2}, Range{0, 12}},
		"zoomed":     {Chart{X: Axis{Span: Range{1, 2}}, Series: line(Point{0, 0}, Point{4, 40})}, Range{1, 2}, Range{10, 20}},
	} {
		if x, y := c.chart.spans(); x != c.x || y != c.y {
			t.Errorf("%s: shows %v and %v, want %v and %v", name, x, y, c.x, c.y)
		}
	}
}

func TestEqualScalesKeepASquareSquare(t *testing.T) {
	_, f := drawn(Chart{EqualScales: true, Series: []Series{{Points: []Point{{0, 0}, {10, 10}}}}})
	a, b := f.Pixel(Point{0, 0}), f.Pixel(Point{10, 10})
	if math.Abs((b.X-a.X)-(a.Y-b.Y)) > 1e-6 || b.X-a.X < 300 {
		t.Errorf("the square reaches from %v to %v", a, b)
	}
	if back := f.Value(b); math.Hypot(back.X-10, back.Y-10) > 1e-9 {
		t.Errorf("its corner reads as %v", back)
	}
}

func TestAReusedRendererDrawsAnyChartAsAFreshOneDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	odd := []float64{0, 1, -1, 0.3, 1e-300, 1e-20, 1e15, 1e15 + 1, 9e99, -9e99, math.MaxFloat64, math.NaN(), math.Inf(-1)}
	number := func() float64 { return odd[random.IntN(len(odd))] }
	var reused Renderer
	for i := range 300 {
		c := Chart{EqualScales: i%3 == 0, Target: &Target{"target", number(), number()}, X: Axis{Span: Range{number(), number()}}, Y: Axis{Span: Range{number(), number()}, LeastSpan: number()}}
		for range random.IntN(5) {
			s := Series{Label: "series", Style: Style(random.IntN(4)), Ink: random.IntN(20) - 10, Upper: []float64{number(), number(), number()}}
			for range random.IntN(6) {
				s.Points = append(s.Points, Point{number(), number()})
			}
			c.Series = append(c.Series, s)
		}
		bounds := image.Rect(0, 0, random.IntN(300), random.IntN(200)).Add(image.Pt(i%7-3, i%5))
		a, b := image.NewRGBA(bounds), image.NewRGBA(bounds)
		reused.Draw(a, Look{}, c)
		new(Renderer).Draw(b, Look{}, c)
		if !slices.Equal(a.Pix, b.Pix) {
			t.Fatalf("chart %d differs: %+v", i, c)
		}
	}
}

func linear(c color.RGBA) (rgb [3]float64) {
	for i, v := range []uint8{c.R, c.G, c.B} {
		if rgb[i] = math.Pow((float64(v)/255+0.055)/1.055, 2.4); v <= 10 {
			rgb[i] = float64(v) / 255 / 12.92
		}
	}
	return rgb
}

func times(m [3][3]float64, v [3]float64) (out [3]float64) {
	for i, row := range m {
		out[i] = row[0]*v[0] + row[1]*v[1] + row[2]*v[2]
	}
	return out
}

// lab turns linear sRGB into CIELAB, whose distances approach perceived ones.
func lab(rgb [3]float64) [3]float64 {
	xyz := times([3][3]float64{{0.4339, 0.3762, 0.1899}, {0.2126, 0.7152, 0.0722}, {0.0177, 0.1095, 0.8728}}, rgb)
	x, y, z := math.Cbrt(xyz[0]), math.Cbrt(xyz[1]), math.Cbrt(xyz[2])
	return [3]float64{116*y - 16, 500 * (x - y), 200 * (y - z)}
}

func TestInksStandOutFromThePaperAndFromEachOther(t *testing.T) {
	eyes := map[string][3][3]float64{ // Viénot, Brettel and Mollon, 1999
		"normal":       {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
		"protanopia":   {{0.1124, 0.8876, 0}, {0.1124, 0.8876, 0}, {0.004, -0.004, 1}},
		"deuteranopia": {{0.2928, 0.7072, 0}, {0.2928, 0.7072, 0}, {-0.0223, 0.0223, 1}},
	}
	luminance := func(c color.RGBA) float64 { v := linear(c); return 0.2126*v[0] + 0.7152*v[1] + 0.0722*v[2] + 0.05 }
	for _, p := range []palette{light, dark} {
		for i, ink := range p.inks {
			if ratio := luminance(ink) / luminance(p.paper); max(ratio, 1/ratio) < 3 {
				t.Errorf("%s has a contrast below 3 on %s", hex(ink), hex(p.paper))
			}
			for name, eye := range eyes {
				for _, other := range p.inks[:i] {
					a, b := lab(times(eye, linear(ink))), lab(times(eye, linear(other)))
					if distance := math.Hypot(math.Hypot(a[0]-b[0], a[1]-b[1]), a[2]-b[2]); distance < 15 {
						t.Errorf("%s: %s and %s are only %.0f apart", name, hex(ink), hex(other), distance)
					}
				}
			}
		}
	}
}

func BenchmarkDraw100000Points(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	wave := sampled(100_000, func(x float64) float64 { return math.Sin(40*x) + random.NormFloat64()/50 })
	noise := sampled(100_000, func(float64) float64 { return random.Float64() })
	for name, s := range map[string]Series{"wave": {Points: wave}, "noise": {Points: noise}, "dots": {Points: wave, Style: Dots}} {
		b.Run(name, func(b *testing.B) {
			var r Renderer
			sheet := image.NewRGBA(image.Rect(0, 0, 1000, 500))
			for b.Loop() {
				r.Draw(sheet, Look{}, Chart{X: Axis{Label: "Time", Unit: "s"}, Series: []Series{s}})
			}
		})
	}
}
