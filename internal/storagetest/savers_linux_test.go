package storagetest

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"time"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/device/dip"
	"stagewright/internal/atomicfile"
	"stagewright/internal/routine"
	"stagewright/paramset"
	"stagewright/plotting"
)

// All paths are relative: a child that has given up root cannot enter the test's folder from above.
const (
	home    = "home"
	bigSize = 1 << 20
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// rig is a simulated PS 35 and a simulated PWX, with their data in the working folder.
type rig struct {
	t       *testing.T
	ps, pwx *connect.Connection
	bench   paramset.Bench // of the PS
}

func open(t *testing.T, model string) *connect.Connection {
	return must(connect.Open(t.Context(), connect.Options{Port: "sim:" + model, Home: home}))
}

func newRig(t *testing.T) *rig {
	r := &rig{t: t, ps: open(t, "ps35"), pwx: open(t, "pwx")}
	r.bench = paramset.Bench{Controller: r.ps.Controller, Folder: r.ps.Folder}
	t.Cleanup(func() { _, _ = r.ps.Close(), r.pwx.Close() })
	if err := r.ps.Controller.PowerOn(t.Context(), 1); err != nil {
		t.Fatal(err)
	}
	return r
}

func (r *rig) set(name string, value int) error {
	plan := must(r.bench.PlanValues(r.t.Context(), map[device.Axis]device.Values{1: {name: device.Raw(value)}}, nil))
	_, err := r.bench.Apply(r.t.Context(), plan, true, nil)
	return err
}

func (r *rig) jog() error {
	held := make(chan struct{})
	defer time.AfterFunc(time.Second, func() { close(held) }).Stop()
	return r.ps.Controller.Jog(r.t.Context(), 1, device.Jog{Speed: 100, Held: held}, nil)
}

// saver stores one kind of file, with a content that depends on n.
type saver struct {
	name string
	save func(n int) error
}

func (r *rig) savers() []saver {
	ctx := r.t.Context()
	set := must(r.bench.Snapshot(ctx, []device.Axis{1}, nil))
	entry := must(catalog.Load("none").Find("LTM60-25-HSM"))
	stage := must(entry.Stage())
	set.Sections[1] = paramset.Section{Stage: &stage, Values: set.Sections[1].Values}
	export := func(path string) func(int) error {
		return func(n int) error {
			set.Sections[1].Values["PVEL"] = device.Raw(1000 + n)
			return set.WriteFile(path)
		}
	}
	return []saver{
		{"backup", func(n int) error { return r.set("PVEL", 1000+n) }},
		{"note", func(n int) error { _, err := must(r.bench.Backups())[0].Rename(fmt.Sprint("name ", n)); return err }},
		{"ledger", func(int) error { return r.jog() }},
		{"remembered values", func(n int) error {
			axis := r.pwx.Controller.Identity().Axes[0]
			from := device.Values{}
			for _, p := range r.pwx.Controller.Model().Table().Stored(axis) {
				from[p.Name] = must(r.pwx.Controller.Read(ctx, axis, p.Name))
			}
			return r.pwx.Controller.Write(ctx, axis, from, device.Values{"V": device.Raw(200 + n)}, nil)
		}},
		{"stage", func(n int) error {
			named := stage
			named.Name = fmt.Sprint("stage ", n)
			return r.bench.SetStage(2, named)
		}},
		{"positions", func(n int) error {
			return routine.Positions{Folder: r.ps.Folder, Axis: 1, View: set.View(1)}.Keep("sample", device.Counts(n))
		}},
		{"catalog", func(n int) error {
			entry.Source = fmt.Sprint("source ", n)
			_, err := catalog.Load(home).Store(entry, true)
			return err
		}},
		{"simulator", func(int) error { return open(r.t, "sms60").Close() }},
		{"set", export("set.toml")},
		{"OWISoft file", export("set.owd")},
		{"entry", func(int) error { return entry.WriteFile("entry.toml") }},
		{"list", func(n int) error {
			return routine.WriteFile("list.txt", []routine.Step{{Kind: routine.Wait, Value: fmt.Sprint(n, " s")}})
		}},
		{"plot", func(n int) error {
			return plotting.Export("plot.svg", plotting.Chart{Series: []plotting.Series{{Points: []plotting.Point{{X: 1, Y: float64(n)}}}}})
		}},
		{"switches", func(int) error { return dip.Boards()[0].Factory().WriteFile("switches.svg") }},
		// Logs and listings go straight to atomicfile.
		{"log", func(n int) error { return atomicfile.Write("big.log", bytes.Repeat([]byte{byte(n)}, bigSize)) }},
	}
}

func saveAll(t *testing.T, savers []saver, n int) {
	for _, s := range savers {
		if err := s.save(n); err != nil {
			t.Fatalf("%s: %v", s.name, err)
		}
	}
}

// files returns all that is in the working folder. It skips what vanishes meanwhile.
func files(t *testing.T) map[string]string {
	found := map[string]string{}
	err := filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		if err == nil {
			found[path] = string(data)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return found
}
