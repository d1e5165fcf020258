"""An application that keeps its state in the module."""

from fastapi import FastAPI, HTTPException
from pydantic import BaseModel

app = FastAPI()
TICKETS = {}


class Ticket(BaseModel):
    title: str
    urgent: bool = False


@app.post("/tickets")
def open_ticket(ticket: Ticket):
    number = len(TICKETS) + 1
    TICKETS[number] = ticket
    return {"number": number}


@app.get("/tickets/{number}")
def read_ticket(number: int):
    if number not in TICKETS:
        raise HTTPException(404)
    if TICKETS[number].urgent:
        return {"title": TICKETS[number].title.upper()}
    return {"title": TICKETS[number].title}
