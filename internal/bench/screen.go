//go:build linux

package main

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"
)

const screenWidth, screenHeight = 1280, 720

// screen is an X server of our own, whose pixels are in a file.
type screen struct {
	server  *exec.Cmd
	display string
	pixels  *os.File
	middle  int64 // where the middle pixel is in the file
}

func (b *bench) openScreen() (*screen, error) {
	if b.screen != nil {
		return b.screen, nil
	}
	size := fmt.Sprintf("%dx%dx24", screenWidth, screenHeight)
	s := &screen{server: exec.Command("Xvfb", append(strings.Fields(b.display),
		"-screen", "0", size, "-br", "-nocursor", "-noreset", "-nolisten", "tcp", "-fbdir", b.scratch, "-displayfd", "1")...)}
	said, err := s.server.StdoutPipe()
	if err == nil {
		err = s.server.Start()
	}
	if err != nil {
		return nil, err
	}
	b.screen = s
	number, err := bufio.NewReader(said).ReadString('\n')
	if err != nil {
		return nil, fmt.Errorf("the X server Xvfb did not start: %w", err)
	}
	s.display = ":" + strings.TrimSpace(number)
	if s.pixels, err = os.Open(filepath.Join(b.scratch, "Xvfb_screen0")); err != nil {
		return nil, err
	}
	var header [25]uint32 // of the XWD format
	if err := binary.Read(s.pixels, binary.BigEndian, &header); err != nil {
		return nil, err
	}
	const perColour, perPixel = 12, 4 // bytes
	headerSize, perLine, colours := int64(header[0]), int64(header[12]), int64(header[19])
	s.middle = headerSize + colours*perColour + screenHeight/2*perLine + screenWidth/2*perPixel
	return s, nil
}

func (s *screen) close() {
	end(s.server)
	_ = s.pixels.Close()
}

// await waits until the middle of the screen is lit by a window, or black again.
func (s *screen) await(ctx context.Context, lit bool) error {
	for start := time.Now(); ctx.Err() == nil && time.Since(start) < time.Minute; time.Sleep(time.Millisecond) {
		var pixel [3]byte
		if _, err := s.pixels.ReadAt(pixel[:], s.middle); err != nil || (pixel != [3]byte{}) == lit {
			return err
		}
	}
	return errors.Join(ctx.Err(), errors.New("the window did not come or go"))
}

// onScreen readies a program to show its window, with all of its data in home.
func (b *bench) onScreen(ctx context.Context, name, home string) (*exec.Cmd, error) {
	s, err := b.openScreen()
	if err != nil {
		return nil, err
	}
	process := exec.CommandContext(ctx, b.program(name))
	process.Env = append(os.Environ(), "DISPLAY="+s.display, "FYNE_THEME=light", "FYNE_SCALE=1", "LANG=en_US.UTF-8", "STAGEWRIGHT_HOME="+home, "XDG_CONFIG_HOME="+home)
	process.Dir, process.Stderr = home, os.Stderr // in the project's folder, Fyne would load FyneApp.toml
	return process, s.await(ctx, false)
}

// show starts a program, and returns the time to its first frame.
func (b *bench) show(ctx context.Context, name string) (*exec.Cmd, time.Duration, error) {
	home, err := b.folder()
	if err != nil {
		return nil, 0, err
	}
	process, err := b.onScreen(ctx, name, home)
	if err != nil {
		return nil, 0, err
	}
	start := time.Now()
	if err := process.Start(); err != nil {
		return nil, 0, err
	}
	if err := b.screen.await(ctx, true); err != nil {
		end(process)
		return nil, 0, err
	}
	return process, time.Since(start), nil
}

// end is for a process that would run for ever, so how it ends is of no interest.
func end(process *exec.Cmd) {
	_ = process.Process.Signal(syscall.SIGTERM)
	_ = process.Wait()
}

// usage returns the processor time of a process so far, and its resident memory in MB.
func usage(process *exec.Cmd) (time.Duration, float64, error) {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", process.Process.Pid))
	if err != nil {
		return 0, 0, err
	}
	// proc(5) counts from 1, and the name in brackets is the second.
	fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))
	var user, system, pages int
	_, err = fmt.Sscan(fields[14-3]+" "+fields[15-3]+" "+fields[24-3], &user, &system, &pages)
	const tick = 10 * time.Millisecond
	return time.Duration(user+system) * tick, float64(pages*os.Getpagesize()) / 1e6, err
}
