"""What a plan's workbook calls the figures and columns of `Plan.tables`."""

from __future__ import annotations

from planner.text.language import tr, trc


def summary_labels(limits: str) -> dict[str, str]:
    return {
        "scenario": tr("Scenario"),
        "currency": tr("Currency"),
        "delivery": trc("trips or tours", "Delivery"),
        "status": tr("Proof"),
        "loss": tr("Loss"),
        "loss_from_waiting": tr("Loss from waiting"),
        "loss_from_going_without": tr("Loss from going without"),
        # Translators: a figure follows. The limits, such as " within the budget", may be empty
        "loss_bound": tr("No plan{limits} can lose less than", limits=limits),
        "worst_loss": tr("Loss if nothing is sent"),
        "cost": tr("Cost"),
        "rent": tr("Rent"),
        "hire": tr("Hire"),
        "transport_cost": tr("Transport cost"),
        "cost_bound": tr("No plan with this loss{limits} can cost less than", limits=limits),
        "centers_used": tr("Centers used"),
        "vehicles_used": tr("Vehicles used"),
        "driven_km": tr("Driven (km)"),
        "delivered_kg": tr("Delivered (kg)"),
        "delivered_m3": tr("Delivered (m³)"),
        "latest_arrival_hours": tr("Latest arrival (hours)"),
        "estimated_legs": tr("Road lengths estimated from coordinates"),
    }


def column_headers() -> dict[str, str]:
    """All but the columns of single items."""
    return {
        "item": tr("Item"),
        "unit": tr("Unit"),
        "stock": tr("Stock"),
        "need": tr("Need"),
        "delivered": trc("an amount", "Delivered"),
        "still_needed": tr("Still needed"),
        "share_met": tr("Share met"),
        "center": tr("Center"),
        "open": tr("Rented"),
        "rent": tr("Rent"),
        "vehicles": tr("Vehicles"),
        "weight_kg": tr("Weight (kg)"),
        "areas_served": tr("Areas served"),
        "own_vehicles": tr("Own vehicles"),
        "area": tr("Area"),
        "need_kg": tr("Need (kg)"),
        "delivered_kg": tr("Delivered (kg)"),
        "loss": tr("Loss"),
        "reserve": tr("Reserve"),
        "vehicle": tr("Vehicle"),
        "count": tr("Vehicles"),
        "km": tr("Distance (km)"),
        "hours": tr("Hours"),
        "cost": tr("Cost"),
        "volume_m3": tr("Volume (m³)"),
        "weight_share": tr("Full, by weight"),
        "volume_share": tr("Full, by volume"),
        "tour": tr("Tour"),
        "home": trc("of a vehicle", "Home"),
        "loads": trc("times loaded", "Loads"),
        "leave_hours": tr("Leave (hours)"),
        "back_hours": tr("Back home (hours)"),
        "stop": trc("on a tour", "Stop"),
        "kind": trc("of place", "Kind"),
        "place": tr("Place"),
        "arrive_hours": tr("Arrive (hours)"),
        "wait_hours": tr("Wait (hours)"),
        "drop_kg": tr("Drop (kg)"),
        "pickup_kg": tr("Pickup (kg)"),
        "on_board_kg": tr("On board (kg)"),
        "on_board_m3": tr("On board (m³)"),
        "guarantee": tr("Guarantee"),
        "below_guarantee": tr("Below guarantee"),
        "latest_arrival_hours": tr("Latest arrival (hours)"),
        "sent": trc("an amount", "Sent"),
        "left": trc("an amount", "Left"),
        "fleet": tr("Fleet"),
        "at_least": tr("At least"),
        "at_most": tr("At most"),
        "kept": trc("a promise", "Kept"),
        "daily_use": tr("Daily use"),
        "on_hand": tr("On hand"),
        "in_transit": tr("On the road"),
        "days_before": tr("Days before"),
        "days_after": tr("Days after"),
        "stockout_hours": tr("Without stock (hours)"),
    }


def kinds_of_place() -> dict[str, str]:
    return {
        "reserve": trc("kind of place", "reserve"),
        "center": trc("kind of place", "center"),
        "area": trc("kind of place", "area"),
    }
