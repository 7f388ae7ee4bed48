package gui

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"stagewright/device/connect"
)

const trafficRowHeight = 19

// trafficView shows the end of a long log. It has only as many rows as are seen, and the wheel looks back.
type trafficView struct {
	widget.BaseWidget
	log  []connect.Logged
	back int // messages after the last one that is shown
	rows []trafficRow
	box  *fyne.Container
}

type trafficRow struct{ time, direction, text, meaning *text }

func newTrafficView() *trafficView {
	v := &trafficView{box: container.NewWithoutLayout()}
	v.ExtendBaseWidget(v)
	return v
}

func (v *trafficView) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(v.box) }
func (v *trafficView) MinSize() fyne.Size                  { return fyne.NewSize(400, 4*trafficRowHeight) }

func (v *trafficView) Resize(size fyne.Size) {
	if size == v.Size() {
		return
	}
	v.rows, v.box.Objects = nil, nil
	for i := range int(size.Height / trafficRowHeight) {
		r := trafficRow{caption(""), caption(""), caption("").shortened().untranslated(), caption("").shortened()}
		r.text.style.Monospace = true
		line := row(gapSmall, fixed(84, r.time), fixed(66, r.direction), fixed(270, r.text), grow(r.meaning))
		line.Move(fyne.NewPos(0, float32(i)*trafficRowHeight))
		line.Resize(fyne.NewSize(size.Width, trafficRowHeight))
		v.rows, v.box.Objects = append(v.rows, r), append(v.box.Objects, line)
	}
	v.BaseWidget.Resize(size)
	v.fill()
}

// add keeps the view where it is, if it has been scrolled back.
func (v *trafficView) add(messages []connect.Logged) {
	const most = 20_000
	if v.log = append(v.log, messages...); len(v.log) > most {
		v.log = append([]connect.Logged(nil), v.log[len(v.log)-most*9/10:]...)
	}
	if v.back > 0 {
		v.back += len(messages)
	}
	v.fill()
}

func (v *trafficView) Scrolled(event *fyne.ScrollEvent) {
	v.back += int(math.Copysign(3, float64(event.Scrolled.DY)))
	v.fill()
}

func (v *trafficView) fill() {
	v.back = max(0, min(v.back, len(v.log)-len(v.rows)))
	first := max(0, len(v.log)-v.back-len(v.rows))
	for i, r := range v.rows {
		var message connect.Logged
		when, direction, ink := "", "", inkPlain
		if first+i < len(v.log) {
			message = v.log[first+i]
			if when, direction = message.Time.Format("15:04:05.000"), tr("received"); message.Sent {
				direction, ink = tr("sent"), inkAccent
			}
		}
		r.time.set(when)
		r.direction.set(direction)
		r.text.setIn(message.Text, ink)
		if i == 0 && len(v.log) == 0 {
			message.Meaning = tr("Nothing to show yet. Type a command below.")
		}
		r.meaning.set(message.Meaning)
	}
}
