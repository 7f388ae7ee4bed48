package report

import (
	"os"
	"strings"
	"testing"

	"stagewright/device"
	"stagewright/internal/atomicfile"
	"stagewright/tuning"
)

func (r rig) sample() string {
	data, err := os.ReadFile("testdata/step-format-1.json")
	r.must(err)
	return string(data)
}

func (r rig) storeSample(axis device.Axis) { r.store(axis, r.sample()) }

func (r rig) store(axis device.Axis, content string) {
	r.must(atomicfile.WriteWithFolders(stepPath(r.Folder, axis), []byte(content)))
}

func TestAStoredStepOfFormat1IsShownWithWhatHasChangedSince(t *testing.T) {
	onSimulator(t, "ps35", func(r rig) {
		r.mount(3, "Slide", 2000)
		r.storeSample(3)
		page := r.show(r.read(3))
		page.has("|Measured|2026-12-2", "|Gains|FKP=25 FKI=10 FKD=5|Step size|0.2000 mm|Overshoot|25.0 %|Rise time|≈ 12 ms|Settling time|unknown|Steady error|1 µm|Ringing|19.5 Hz",
			"|Position (mm)", "933 samples a second, merged from 21 runs", "A remark of the measurement.")
		page.lacks("changed since")

		r.send("FKD3=400")
		r.show(r.read(3)).has("The gains have changed since. The axis now has FKP=25 FKI=10 FKD=400.")

		r.mount(3, "Another slide", 2000)
		r.show(r.read(3)).has("stage or motor type has changed since", "|Step size|400 counts")
	})
}

func TestTheLastSharpStepIsKept(t *testing.T) {
	onSimulator(t, "ps35", func(r rig) {
		loop, err := tuning.Describe(r.t.Context(), r.Controller, 3)
		r.must(err)
		view, err := r.View(r.t.Context(), 3)
		r.must(err)
		keep := func(kind tuning.Kind, p device.Raw) {
			loop.Gains.P = p
			trace := []tuning.Point{{Time: 0.1, Value: -90}}
			r.must(KeepStep(r.Folder, &tuning.Response{
				Test: tuning.Test{Axis: 3, Kind: kind, Size: -100, Gains: &loop.Gains}, Loop: loop,
				Position: tuning.Trace{Raw: trace, Curve: trace}, Metrics: tuning.Metrics{Settling: new(0.136)},
			}, view))
		}
		keep(tuning.Step, 30)
		keep(tuning.Step, 40)
		keep(tuning.Move, 50)
		r.show(r.read(3)).has("|Gains|FKP=40 ", "|Step size|-100 counts", "|Settling time|136 ms", "were tried, and are not those in force. The axis now has FKP=25")
	})
}

func TestADamagedStepCostsOnlyItsFigure(t *testing.T) {
	onSimulator(t, "mx4q", func(r rig) {
		whole := r.sample()
		for content, words := range map[string]string{
			"":                   "damaged",
			whole[:len(whole)/2]: "damaged",
			"{}":                 "lacks",
			strings.Replace(whole, `"size":400`, `"size":0`, 1):     "lacks",
			`{"format":2,"gains":"in another form"}`:                "format 2",
			strings.Replace(whole, `"runs":21`, `"runs":"many"`, 1): "damaged",
		} {
			r.store(0, content)
			report := r.read(0)
			if err := report.Unreadable[0]; err == nil || !strings.Contains(err.Error(), words) || report.HasStep(0) {
				t.Errorf("%q: %v", content, err)
			}
			r.show(report).has("The stored step response cannot be read", "|KP=|")
		}
	})
}
