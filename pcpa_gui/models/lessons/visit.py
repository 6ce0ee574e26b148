"""Putting a moment on show in place of the user's work, and bringing that work back."""

from pcpa.storage.scene import Scene
from pcpa.storage.workspace import Snapshot
from pcpa_gui.models.lessons.prepared import Prepared
from pcpa_gui.models.workspace import Workspace


def show(workspace: Workspace, state: Snapshot, prepared: Prepared | None, position: float) -> None:
    """What is not prepared yet is computed as it would be for the user's own work."""
    aside, scene = workspace.set_aside, prepared.scene if prepared else state.scene
    explored = aside.is_explored(workspace.setup.scene)
    if aside.scene is None:
        aside.scene = workspace.setup.scene, workspace.snapshot()
    aside.visited = scene
    _show_scene(workspace, scene, state, explored)
    if state.place.view == "simulate" or state.curves or state.overlays:
        _lend_curves(workspace, state)
    else:
        _return_curves(workspace)
    if prepared and prepared.animation:
        workspace.playback.adopt(prepared.animation)
        workspace.playback.seek(position)
    if prepared and prepared.correlations:
        workspace.overlap.adopt(prepared.correlations, prepared.measurement)


def show_explored(workspace: Workspace, state: Snapshot) -> None:
    """Show a moment as the user had changed it when the workspace was saved."""
    workspace.set_aside.scene = workspace.setup.scene, workspace.snapshot()
    _show_scene(workspace, state.scene, state, False)


def leave(workspace: Workspace) -> None:
    aside = workspace.set_aside
    if aside.scene:
        (scene, state), explored = aside.scene, aside.is_explored(workspace.setup.scene)
        aside.scene = aside.visited = None
        _show_scene(workspace, scene, state, explored)
        _return_curves(workspace)


def _show_scene(workspace: Workspace, scene: Scene, state: Snapshot, explored: bool) -> None:
    setup, playback, plan = workspace.setup, workspace.playback, workspace.simulation.plan
    for task in (setup.building, workspace.words.task, workspace.sweeping):
        task.cancel()
    kept = scene == setup.scene and playback.animation and not playback.tracing.busy
    if not kept:
        playback.restore(state.place)
        if explored:  # Undo then brings back what the user had made of the last moment.
            setup.commit("leave the changed moment", scene)
        else:
            setup.show(scene)
        workspace.simulation.set_plan(plan)  # Another code has moved its range.
    workspace.selection.reset(state.place)
    if kept:
        playback.set_speed(state.place.speed)
        playback.go_to(state.place.step, state.place.progress)


def _lend_curves(workspace: Workspace, state: Snapshot) -> None:
    aside, simulation = workspace.set_aside, workspace.simulation
    if aside.curves is None:
        aside.was_running = simulation.running
        workspace.results_watcher.suspend(True)
    simulation.pause()
    shown = workspace.snapshot()
    aside.curves = aside.own(shown), state
    if _plotted(shown) != _plotted(state):
        simulation.reset(state.curves, state.overlays, state.plot, state.plan)


def _return_curves(workspace: Workspace) -> None:
    aside, simulation = workspace.set_aside, workspace.simulation
    if aside.curves is None:
        return
    simulation.pause()
    own, aside.curves = aside.own(workspace.snapshot()), None
    simulation.reset(own.curves, own.overlays, own.plot, own.plan)
    workspace.results_watcher.suspend(False)
    if aside.was_running and any(curve.wants_work for curve in own.curves):
        simulation.start()


def _plotted(state: Snapshot) -> tuple[object, ...]:
    return state.curves, state.overlays, state.plot, state.plan
