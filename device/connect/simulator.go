package connect

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"stagewright/device"
	"stagewright/device/sim"
	"stagewright/internal/atomicfile"
)

// openSimulator continues a simulator from its stored state, and returns what stores it again.
func openSimulator(model device.Model, home string) (simulator *sim.Controller, store func() error, err error) {
	path := filepath.Join(home, "simulators", model.ID()+".json")
	state, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, nil, fmt.Errorf("cannot read the simulator's state: %w", err)
	}
	simulator, err = sim.New(model.ID(), sim.Options{State: state})
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w; delete the file to start from the factory state", path, err)
	}
	return simulator, func() error {
		state, err := simulator.State()
		if err != nil {
			return err
		}
		return atomicfile.WriteWithFolders(path, state)
	}, nil
}
