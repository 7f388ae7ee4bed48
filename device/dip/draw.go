package dip

import (
	"cmp"
	"math"
	"slices"
	"strconv"
)

// Every part has its name on top, its body below that, and two lines on its meaning at the foot.
const (
	nameHeight    = 20
	meaningHeight = 2*lineHeight + 2

	bankMargin  = 8
	bankHeight  = 86
	dialWidth   = 130
	roomyCell   = 96 // the width of a jumper or a potentiometer
	crowdedCell = 82
	cellHeight  = 58
	pinPitch    = 18
)

func (d *drawing) extent(p part) (width, height float32) {
	switch p.kind {
	case bank:
		return float32(p.count)*p.pitch + 2*bankMargin, nameHeight + bankHeight + 8 + meaningHeight
	case rotary:
		return 2*dialWidth + partGap, nameHeight + dialWidth + meaningHeight
	}
	return d.cellWidth, nameHeight + cellHeight + meaningHeight
}

func (d *drawing) part(p part, x, y float32) {
	if p.kind == bank {
		d.bank(p, x, y)
		return
	}
	width, height := d.extent(p)
	setting, _ := d.state.board.owner(place{p.name, entire})
	d.meaning(p, setting, x+width/2, y+height-meaningHeight)
	if p.kind == rotary {
		d.dial(p, "Phase A", x+dialWidth/2, y)
		d.dial(p, "Phase B", x+width-dialWidth/2, y)
		return
	}
	x += width / 2
	d.centred(x, y+8, smallPrint, Plain, p.printed()).Bold = true
	if setting.Fixed {
		d.lock(x+textWidth(p.printed(), smallPrint)/2+12, y+8)
	}
	y += nameHeight + cellHeight/2
	switch p.kind {
	case bridge, threePin:
		d.pinRow(p, x, y)
	case selector:
		d.selector(p, x, y)
	case trimmer:
		d.trimmer(p, x, y)
	default:
		d.unshown(p, x, y)
	}
	if d.state.at[p.name] == "" {
		d.hasUndecided = true
	}
}

// meaning writes a setting's caption, and its value below.
func (d *drawing) meaning(p part, setting Setting, x, y float32) {
	value, ink := "?", Plain
	if c, matches := d.state.match(setting); matches && d.state.at[p.name] != "" {
		value = d.Translate(cmp.Or(c.short, c.Label))
	} else if d.state.contradicts(setting) {
		value = d.Translate("wrong")
	}
	if len(d.state.warnings(setting)) > 0 {
		ink = Caution
	}
	d.centred(x, y+2+lineHeight/2, smallPrint, Muted, d.Translate(setting.caption))
	d.centred(x, y+2+lineHeight*3/2, smallPrint, ink, value).Bold = true
}

// factoryAt returns the factory's position of a place, or "".
func (d *drawing) factoryAt(at place) string {
	setting, _ := d.state.board.owner(at)
	if c, has := setting.choice(setting.Factory); has {
		return c.at[slices.Index(setting.places, at)]
	}
	return ""
}

func (d *drawing) bank(p part, x, y float32) {
	width, _ := d.extent(p)
	d.text(x, y+8, smallPrint, Plain, p.name).Bold = true
	y += nameHeight
	d.box(x, y, width, bankHeight, 6, Housing)
	d.text(x+bankMargin+p.pitch/2-10, y+11, smallPrint, Plain, "ON").Bold = true
	middle := func(index int) float32 { return x + bankMargin + (float32(index)+0.5)*p.pitch }
	for index := range p.count {
		d.lever(p, index, middle(index), y+43)
		d.centred(middle(index), y+bankHeight-10, smallPrint, Plain, strconv.Itoa(p.first+index))
	}
	for _, setting := range d.state.board.rows() {
		first, last := setting.places[0], setting.places[len(setting.places)-1]
		if first.part != p.name || setting.caption == "" || !d.concerns(first) {
			continue
		}
		left, right := middle(min(first.index, last.index)), middle(max(first.index, last.index))
		d.box(left-12, y+bankHeight+4, right-left+24, 2, 1, Muted)
		d.meaning(p, setting, (left+right)/2, y+bankHeight+8)
		if setting.Fixed {
			d.lock(left, y-nameHeight+8)
		}
	}
}

// lever draws one switch of a bank around x, y.
func (d *drawing) lever(p part, index int, x, y float32) {
	at := place{p.name, index}
	setting, used := d.state.board.owner(at)
	if d.state.contradicts(setting) || d.Live != nil && d.state.differs(*d.Live, at) {
		d.around(x, y, 28, 50, 6, Caution)
	}
	d.around(x, y, 20, 42, 3, Paper)
	digits, offset := d.state.at[p.name], map[string]float32{"1": -10, "0": 10}
	if digits == "" || !d.concerns(at) {
		return
	}
	ink, digit := Accent, d.state.position(at)
	if !used {
		ink, d.hasFree = Muted, true
	}
	d.around(x, y+offset[digit], 16, 18, 2, ink)
	if factory := d.factoryAt(at); factory != "" {
		d.factoryMark(x, y+offset[factory])
	}
	d.spot(x, y, p.pitch, 54, p, digits[:index]+map[string]string{"0": "1", "1": "0"}[digit]+digits[index+1:])
}

// onCircle returns the offset of a point at a number of turns clockwise from 9 o'clock.
func onCircle(turns float64, radius float32) (dx, dy float32) {
	sin, cos := math.Sincos(2 * math.Pi * turns)
	return -radius * float32(cos), -radius * float32(sin)
}

func (d *drawing) pointer(x, y float32, turns float64, length float32) {
	dx, dy := onCircle(turns, length)
	d.line(x, y, dx, dy, 4, Accent)
	d.disc(x, y, 5, Accent)
	d.disc(x+dx, y+dy, 2, Accent)
}

func (d *drawing) dial(p part, name string, x, y float32) {
	d.centred(x, y+8, smallPrint, Plain, d.Translate(name)).Bold = true
	y += nameHeight + dialWidth/2
	d.disc(x, y, 42, Housing)
	d.disc(x, y, 30, Paper)
	for i, position := range p.positions {
		turns := float64(i) / float64(len(p.positions))
		dx, dy := onCircle(turns, 36)
		d.disc(x+dx, y+dy, 1.5, Plain)
		dx, dy = onCircle(turns, 54)
		if position == d.state.at[p.name] {
			d.pointer(x, y, turns, 27)
			d.disc(x+dx, y+dy, 10, Accent)
			d.centred(x+dx, y+dy, smallPrint, Paper, position).Bold = true
		} else {
			d.centred(x+dx, y+dy, smallPrint, Muted, position)
		}
		d.spot(x+dx, y+dy, 20, 20, p, position)
	}
	d.spot(x, y, 60, 60, p, d.following(p))
}

// following returns the position that a click on the part's body goes to.
func (d *drawing) following(p part) string {
	return p.positions[(slices.Index(p.positions, d.state.at[p.name])+1)%len(p.positions)]
}

// pinRow draws two or three pins around x, y, with the cap on a pair of them.
func (d *drawing) pinRow(p part, x, y float32) {
	pins, pairs := float32(3), map[string]float32{"1-2": -0.5, "2-3": 0.5}
	if p.kind == bridge {
		pins, pairs = 2, map[string]float32{p.positions[1]: 0}
	}
	// The box is along the row, in pitches from its middle; aside is across it, in pixels.
	point := func(along, aside float32) (float32, float32) {
		switch p.facing {
		case fromTop:
			return x + aside, y + along*pinPitch
		case fromRight:
			along = -along
		}
		return x + along*pinPitch, y + aside
	}
	box := func(along, length, breadth float32, ink Ink) {
		if p.facing == fromTop {
			length, breadth = breadth, length
		}
		x, y := point(along, 0)
		d.around(x, y, length, breadth, 4, ink)
	}
	box(0, pins*pinPitch+4, pinPitch+4, Housing)
	pair, capped := pairs[d.state.at[p.name]]
	if capped {
		box(pair, 2*pinPitch, pinPitch, Accent)
	}
	for pin := range int(pins) {
		along := float32(pin) - (pins-1)/2
		pinX, pinY := point(along, 0)
		d.pin(pinX, pinY, capped && along-pair < 1 && pair-along < 1)
		if p.kind == threePin {
			numberX, numberY := point(along, -20)
			d.centred(numberX, numberY, smallPrint, Muted, strconv.Itoa(pin+1))
		}
	}
	if pair, has := pairs[d.factoryAt(place{p.name, entire})]; has {
		d.factoryMark(point(pair, 18))
	}
	d.spot(x, y, 64, cellHeight, p, d.following(p))
}

func (d *drawing) pin(x, y float32, capped bool) {
	ink := Plain
	if capped {
		ink = Paper
	}
	d.around(x, y, 6, 6, 1, ink)
}

// selector draws a pair of pins for each position around x, y.
func (d *drawing) selector(p part, x, y float32) {
	count := float32(len(p.positions))
	// The pairs lie side by side; turned swaps the two directions where they are stacked.
	turned := func(along, across float32) (float32, float32) {
		if p.facing == fromTop {
			return across, along
		}
		return along, across
	}
	width, height := turned(count*pinPitch+4, 2*pinPitch)
	d.around(x, y, width, height, 4, Housing)
	for i, position := range p.positions {
		along, capped := (float32(i)-(count-1)/2)*pinPitch, position == d.state.at[p.name]
		point := func(across float32) (float32, float32) {
			dx, dy := turned(along, across)
			return x + dx, y + dy
		}
		pairX, pairY := point(0)
		width, height := turned(pinPitch, 2*pinPitch-4)
		if capped {
			d.around(pairX, pairY, width, height, 4, Accent)
		}
		for _, across := range []float32{-8, 8} {
			pinX, pinY := point(across)
			d.pin(pinX, pinY, capped)
		}
		if p.facing != fromTop {
			d.centred(pairX, y-27, smallPrint, Muted, position)
		}
		if position == d.factoryAt(place{p.name, entire}) {
			d.factoryMark(point(24))
		}
		d.spot(pairX, pairY, width, height, p, position)
	}
}

// trimmer draws a potentiometer around x, y. Between its stops it has no pointer, since no angle is known.
func (d *drawing) trimmer(p part, x, y float32) {
	d.around(x, y, 50, 50, 6, Housing)
	d.disc(x, y, 19, Paper)
	stops := map[string]float64{"left": -0.125, "right": 0.625}
	for _, position := range []string{"left", "right"} {
		dx, dy := onCircle(stops[position], 25)
		d.disc(x+dx, y+dy, 2, Plain)
	}
	if turns, atStop := stops[d.state.at[p.name]]; atStop {
		d.pointer(x, y, turns, 16)
	} else {
		d.unknown(x, y)
	}
	d.spot(x, y, 50, 50, p, d.following(p))
}

// unshown draws a jumper of unknown shape around x, y.
func (d *drawing) unshown(p part, x, y float32) {
	d.around(x, y, 76, 50, 6, Housing)
	d.around(x, y, 73, 47, 4.5, Paper)
	if position := d.state.at[p.name]; position != "" && !slices.Contains(p.lost, position) {
		d.centred(x, y, smallPrint, Plain, d.Translate(position))
		return
	}
	d.unknown(x, y-8)
	d.centred(x, y+12, smallPrint, Muted, d.Translate("no figure"))
}

func (d *drawing) unknown(x, y float32) {
	d.hasUndecided = true
	d.centred(x, y, bodyPrint, Plain, "?").Bold = true
}
