package gui

import (
	"context"
	"strings"

	"fyne.io/fyne/v2"

	"stagewright/device"
	"stagewright/device/dip"
	"stagewright/paramset"
)

// liveSwitches is what a controller has told of its own switches.
type liveSwitches struct {
	asked bool
	axis  device.Axis
	state *dip.State // nil until it has answered
}

// reader returns nil unless the board on show is that of a controller that reads its switches.
func (p *switchesPage) reader() device.SwitchReader {
	if !p.w.entered() || p.w.session.Controller.Model().ID() != p.board.ID {
		return nil
	}
	reader, _ := p.w.session.Controller.(device.SwitchReader)
	return reader
}

// followAxis reads the switches of the selected axis once.
func (p *switchesPage) followAxis() {
	if p.reader() == nil {
		return
	}
	if axis := p.w.session.selected; axis != p.live.axis {
		p.live = liveSwitches{axis: axis}
		p.showState(nil)
	}
	if !p.live.asked && p.w.idle() {
		p.readLive()
	}
}

func (p *switchesPage) readLive() {
	reader, board, axis := p.reader(), p.board, p.live.axis
	p.live.asked = true
	p.w.start(tr("Reading the switches"), func(ctx context.Context, _ paramset.Progress) (func(), error) {
		banks, err := reader.ReadSwitches(ctx, axis)
		if err != nil {
			return nil, err
		}
		state, err := board.Read(banks)
		if err != nil {
			return nil, err
		}
		return func() {
			if p.live.axis != axis {
				return
			}
			p.live.state = &state
			if !p.edited[board] { // start from what is there
				p.states[board], _ = p.states[board].Move(banks)
			}
			p.showState(nil)
		}, nil
	})
}

// comparison returns nil if there is nothing to compare with.
func (p *switchesPage) comparison() fyne.CanvasObject {
	if p.reader() == nil {
		return nil
	}
	w, name := p.w, axisName(p.live.axis)
	again := w.button(tr("Read again"), p.readLive)
	if p.live.state == nil {
		return callout(toneInfo, tr("%s: its switches have not been read.", name), again)
	}
	differences := p.states[p.board].Differences(*p.live.state)
	if len(differences) == 0 {
		return callout(toneDone, tr("%s: its DIP switches are set as drawn.", name), again)
	}
	return callout(toneCaution, name+": "+strings.Join(differences, " "), w.button(tr("Show as it is"), func() {
		p.move(p.live.state.Banks())
		p.edited[p.board] = false
	}), again)
}
