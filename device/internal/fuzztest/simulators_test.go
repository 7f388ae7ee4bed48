package fuzztest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device/sim"
)

// play sends lines, in their frames unless they start with "!". An empty one lets a second pass.
func (u unit) play(simulator *sim.Controller, lines []string) {
	port := simulator.Connect()
	defer func() { _ = port.Close() }()
	for _, line := range lines[:min(len(lines), 100)] {
		text, raw := strings.CutPrefix(line, "!")
		if line == "" {
			time.Sleep(time.Second)
			continue
		} else if !raw {
			text = u.frame(text)
		}
		_, _ = io.WriteString(port, text)
		time.Sleep(30 * time.Millisecond)
	}
}

// FuzzSimulatorInput also asks that whatever state the input leads to can be stored, and loaded a year later.
func FuzzSimulatorInput(f *testing.F) {
	f.Add(uint8(5), "0MPI|0A5|0V1|0D100|0L|0G|0H|0N|") // to and fro for ever
	random := rand.New(rand.NewPCG(3, 3))
	for i, u := range units {
		commands := u.commands()
		for round := range 16 * *seeds {
			lines := slices.Clone(u.busy[:round%len(u.busy)+1])
			for range 60 {
				if lines = append(lines, drawCommand(random, commands)); random.IntN(20) == 0 {
					lines = append(lines, pick(random, oddReplies), pick(random, u.busy))
				}
			}
			f.Add(uint8(i), strings.Join(lines, "|"))
		}
	}
	f.Fuzz(func(t *testing.T, unitNumber uint8, input string) {
		boundMemory(t)
		synctest.Test(t, func(t *testing.T) {
			u := unitOf(unitNumber)
			simulator := u.simulator(t)
			u.play(simulator, strings.Split(input, "|"))
			state, err := simulator.State()
			if err == nil {
				time.Sleep(365 * 24 * time.Hour)
				simulator, err = sim.New(u.model.ID(), sim.Options{State: state})
			}
			if err == nil {
				_, err = simulator.State() // it catches up with the year
			}
			if err != nil {
				t.Errorf("%s: %v", u.model.ID(), err)
			}
		})
	})
}

// busyState returns the state of a unit in motion.
func (u unit) busyState(t testing.TB) []byte {
	now := time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC) // when simulated time begins
	simulator, err := sim.New(u.model.ID(), sim.Options{Setup: u.busy, Now: func() time.Time { return now }})
	if err != nil {
		t.Fatal(err)
	}
	state, err := simulator.State()
	if err != nil {
		t.Fatal(err)
	}
	return state
}

// resume uses a state, if the simulator takes it.
func (u unit) resume(t *testing.T, state []byte) {
	boundMemory(t)
	synctest.Test(t, func(*testing.T) {
		if simulator, err := sim.New(u.model.ID(), sim.Options{State: state}); err == nil {
			u.play(simulator, slices.Concat([]string{"", "?ASTAT", "?MSG", "?ST", "?CNT1", "0PR", "0R", "P", "S"}, u.busy, []string{""}))
			_, _ = simulator.State()
		}
	})
}

// FuzzStateFile damages a state as a disk or an editor would.
func FuzzStateFile(f *testing.F) {
	for i, u := range units {
		state := u.busyState(f)
		for _, seed := range [][]byte{state, state[:len(state)/2], []byte(`{"version":1,"model":"` + u.model.ID() + `"}`)} {
			f.Add(uint8(i), seed)
		}
	}
	f.Fuzz(func(t *testing.T, unitNumber uint8, state []byte) { unitOf(unitNumber).resume(t, state) })
}

// places returns what sets each value of a JSON tree, lists and objects too.
func places(tree any) (setters []func(any)) {
	switch tree := tree.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(tree)) {
			setters = append(append(setters, func(v any) { tree[key] = v }), places(tree[key])...)
		}
	case []any:
		for i := range tree {
			setters = append(append(setters, func(v any) { tree[i] = v }), places(tree[i])...)
		}
	}
	return setters
}

var oddValues = strings.Fields(`null true [] {} [null] [{}] "" "x" 0 1 2 3 5 9 -1 0.5 1e-300 1e300 -1e300 1000000 9223372036854775807 -9223372036854775808
	"0001-01-01T00:00:00Z" "1999-12-31T00:00:00Z" "9999-01-01T00:00:00Z"`)

// FuzzStateValues changes two values and mends the checksum, so that the checks behind it are reached.
func FuzzStateValues(f *testing.F) {
	random := rand.New(rand.NewPCG(4, 4))
	states := make([][]byte, len(units))
	for i, u := range units {
		states[i] = u.busyState(f)
		for range 30 * *seeds {
			f.Add(uint8(i), uint8(0), uint16(random.Uint32()), pick(random, oddValues), uint16(random.Uint32()), pick(random, []string{"", pick(random, oddValues)}))
		}
	}
	f.Fuzz(func(t *testing.T, unitNumber, versionsBack uint8, place uint16, value string, otherPlace uint16, otherValue string) {
		var saved struct {
			Version  int
			Snapshot any
		}
		decoder := json.NewDecoder(bytes.NewReader(states[int(unitNumber)%len(units)]))
		decoder.UseNumber()
		if err := decoder.Decode(&saved); err != nil {
			t.Fatal(err)
		}
		setters := places(saved.Snapshot)
		change := func(place uint16, value string) {
			if json.Valid([]byte(value)) {
				setters[int(place)%len(setters)](json.RawMessage(value))
			}
		}
		change(place, value)
		change(otherPlace, otherValue)
		snapshot, err := json.Marshal(saved.Snapshot)
		if err != nil {
			t.Skip(err) // nested too deeply
		}
		u := unitOf(unitNumber)
		u.resume(t, fmt.Appendf(nil, `{"version":%d,"model":%q,"checksum":%d,"snapshot":%s}`,
			saved.Version-int(versionsBack)%saved.Version, u.model.ID(), crc32.ChecksumIEEE(snapshot), snapshot))
	})
}
