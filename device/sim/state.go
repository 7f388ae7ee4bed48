package sim

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
)

// stateVersion 2 added the stages, their faults and the DC motor; 3 the paths, inputs and further motions of the PS,
// and the joystick and keys of the SMS 60.
const stateVersion = 3

// savedState wraps a firmware's snapshot.
type savedState struct {
	Version  int             `json:"version"`
	Model    string          `json:"model"`
	Checksum uint32          `json:"checksum"` // CRC-32 of Snapshot without white space
	Snapshot json.RawMessage `json:"snapshot"`
}

// State returns everything about the controller and its stages, for
// Options.State. A motion under way carries a time stamp, and so goes on
// while no simulator runs.
func (c *Controller) State() ([]byte, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.firmware.Advance(c.options.Now())
	snapshot, err := c.firmware.Snapshot()
	if err != nil {
		return nil, fmt.Errorf("save the simulator's state: %w", err)
	}
	return json.Marshal(savedState{stateVersion, c.model, crc32.ChecksumIEEE(snapshot), snapshot})
}

func (c *Controller) restore(state []byte) error {
	// A newer format may give the other fields new types, so the version is
	// looked at even if decoding failed.
	var saved savedState
	err := json.Unmarshal(state, &saved)
	switch {
	case saved.Version > stateVersion:
		return fmt.Errorf("the simulator's state has format version %d, newer than the %d that this program reads",
			saved.Version, stateVersion)
	case err != nil:
		return damaged(err)
	case saved.Version < 1:
		return damaged(errors.New("it has no format version"))
	case saved.Model != c.model:
		return fmt.Errorf("the simulator's state is for the model %q, not %q", saved.Model, c.model)
	}
	var snapshot bytes.Buffer
	if json.Compact(&snapshot, saved.Snapshot) != nil || crc32.ChecksumIEEE(snapshot.Bytes()) != saved.Checksum {
		return damaged(errors.New("its checksum does not match"))
	}
	if err := c.firmware.Restore(snapshot.Bytes(), saved.Version); err != nil {
		return damaged(err)
	}
	return nil
}

func damaged(cause error) error { return fmt.Errorf("the simulator's state is damaged: %w", cause) }
