package dip_test

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"stagewright/device/dip"
	"stagewright/internal/fault"
)

// levers returns the digits that the accent-coloured boxes show within the spots of a bank.
func levers(p dip.Picture, bank string) (shown string) {
	for _, spot := range p.Spots {
		digit := "-"
		for _, s := range p.Shapes {
			if s.Form == dip.Box && s.Ink == dip.Accent && s.X > spot.X && s.X+s.W < spot.X+spot.W && s.Y > spot.Y && s.Y < spot.Y+spot.H {
				digit = map[bool]string{true: "1", false: "0"}[s.Y+s.H/2 < spot.Y+spot.H/2]
			}
		}
		if spot.Part == bank {
			shown += digit
		}
	}
	return shown
}

func TestLeversPointUpForON(t *testing.T) {
	b := board(t, "sms60")
	p := b.Factory().Draw(b.Groups[0], dip.View{Width: 600})
	if sw1, sw2 := levers(p, "SW1"), levers(p, "SW2"); sw1 != "01001--1" || sw2 != "-0100110" {
		t.Errorf("drawn as %s and %s", sw1, sw2)
	}
	if spot := p.Spots[9]; spot.Part != "SW2" || spot.Position != "01100110" {
		t.Errorf("a click on switch 2 of SW2 gives %+v", spot)
	}
}

func TestKeysLeaveOtherSwitchesOut(t *testing.T) {
	p := set(t, "pwx", "motor=PM-260").Draw(board(t, "pwx").Groups[0], dip.View{Width: 600, Keys: []string{"current"}})
	if sw1, sw2 := levers(p, "SW1"), levers(p, "SW2"); sw1 != "" || sw2 != "100101" {
		t.Errorf("drawn as %q and %q", sw1, sw2)
	}
}

func TestDialsCountClockwiseFromNineOClock(t *testing.T) {
	for position, want := range map[string][2]float64{"0": {-1, 0}, "4": {0, -1}, "8": {1, 0}, "12": {0, 1}} {
		var pointers [][2]float64
		for _, s := range read(t, "sms60", "current="+position).Draw(board(t, "sms60").Groups[1], dip.View{Width: 600}).Shapes {
			if length := math.Hypot(float64(s.W), float64(s.H)); s.Form == dip.Line {
				pointers = append(pointers, [2]float64{math.Round(float64(s.W) / length), math.Round(float64(s.H) / length)})
			}
		}
		if !slices.Equal(pointers, [][2]float64{want, want}) {
			t.Errorf("position %s points to %v", position, pointers)
		}
	}
}

func TestCapsSitOnTheSideThatThePS30ManualNames(t *testing.T) {
	b := board(t, "ps30")
	for position, want := range map[string]string{
		"main.JP2=1-2": "right", "main.JP3=2-3": "right", "main.JP6=1-2": "top", "main.JP8=1-2": "right", "main.JP10=1-2": "right",
		"main.JP13=1-2": "left", "output.JP8=2-3": "left", "output.JP2=1-2": "top", "output.JP9=2-3": "bottom",
	} {
		s, got := read(t, "ps30", position), ""
		for _, g := range b.Groups {
			p := s.Draw(g, dip.View{Width: 600, Keys: []string{s.Readings()[0].Setting.Key}})
			at := slices.IndexFunc(p.Shapes, func(s dip.Shape) bool { return s.Ink == dip.Accent })
			if at < 0 {
				continue
			}
			housing, plug := p.Shapes[at-1], p.Shapes[at]
			got = map[[2]float32]string{{-9, 0}: "left", {9, 0}: "right", {0, -9}: "top", {0, 9}: "bottom"}[[2]float32{
				plug.X + plug.W/2 - housing.X - housing.W/2, plug.Y + plug.H/2 - housing.Y - housing.H/2}]
		}
		if got != want {
			t.Errorf("%s is drawn %q, want %s", position, got, want)
		}
	}
}

func TestEverySpotMovesItsPartAndAllFits(t *testing.T) {
	for _, b := range dip.Boards() {
		for _, g := range b.Groups {
			p := b.Factory().Draw(g, dip.View{Width: 576})
			for _, s := range p.Shapes {
				if s.X < 0 || s.Y < 0 || s.X+s.W > p.Width || s.Y+s.H > p.Height || p.Width > 576 {
					t.Errorf("%s, %s: %+v is outside %g by %g", b.ID, g.Name, s, p.Width, p.Height)
				}
			}
			for _, spot := range p.Spots {
				s, err := b.Factory().Move(map[string]string{spot.Part: spot.Position})
				if err != nil || positionsOf(s)[spot.Part] != spot.Position {
					t.Errorf("%s: %+v: %v", b.ID, spot, err)
				}
			}
		}
	}
}

func TestSVGAndPNGShowTheSameSheet(t *testing.T) {
	s, folder := set(t, "sms60", "current=1.44 baud=300"), t.TempDir()
	export := func(name string) []byte {
		path := filepath.Join(folder, name)
		if err := s.WriteFile(path); err != nil {
			t.Fatal(err)
		}
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	var svg struct {
		Height int      `xml:"height,attr"`
		Texts  []string `xml:"g>text"`
		Boxes  []struct {
			X    float64 `xml:"x,attr"`
			Y    float64 `xml:"y,attr"`
			H    float64 `xml:"height,attr"`
			Fill string  `xml:"fill,attr"`
		} `xml:"g>rect"`
	}
	if err := xml.Unmarshal(export("a.svg"), &svg); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"SMS 60", "mains plug", "Below 1200 baud", "rounded down to 1.15 A"} {
		mentions(t, svg.Texts, want)
	}
	picture, err := png.Decode(bytes.NewReader(export("a.PNG")))
	if err != nil || picture.Bounds().Dy() != 2*svg.Height {
		t.Fatalf("the PNG is not twice the SVG's height of %d: %v", svg.Height, err)
	}
	checked := 0
	for _, box := range svg.Boxes {
		if box.Fill == "#2563c9" && box.H == 18 { // a lever or a cap
			checked++
			if r, g, b, _ := picture.At(int(2*box.X)+3, int(2*box.Y+box.H)).RGBA(); r>>8 != 0x25 || g>>8 != 0x63 || b>>8 != 0xC9 {
				t.Errorf("the PNG lacks the lever at %g, %g", box.X, box.Y)
			}
		}
	}
	if checked != 15 { // 16 switches less 3 free ones, JP3 and JP4
		t.Errorf("%d levers and caps", checked)
	}
	if err := s.WriteFile(filepath.Join(folder, "a.jpg")); !fault.IsInput(err) {
		t.Errorf("a.jpg: %v", err)
	}
}
